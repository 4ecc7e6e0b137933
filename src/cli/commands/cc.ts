import path from 'node:path';
import { InputError } from '../../common/errors.js';
import type { BuildOptions } from '../../compiler/build.js';
import { isCSource } from '../../compiler/detect.js';
import { writeExecutable } from '../../toolchain/executable.js';
import { writeObject } from '../../toolchain/object-file.js';
import type { ProgramFile } from '../../toolchain/program.js';
import { buildOptionsOf, C_FLAGS, loadCompiler } from '../c-input.js';
import type { Arguments, Command } from '../command.js';
import { writeFiles } from '../files.js';
import { readProgramFile } from '../inputs.js';
import { warn } from '../terminal.js';
import { tuneForCompiler } from '../v8-flags.js';

const AS_IN_GCC = { group: "Accepted for gcc's sake, and ignored" };
/** These would change what a program means, so they cannot be ignored. */
const REFUSED_FLAG =
  /^-(f(unsigned-char|no-signed-char|unsigned-bitfields|short-\w+|pack-struct.*|openmp|common|gnu89-inline)|m(?!32$|arch=|tune=).*)$/;
/** All of these are in the one library. */
const LIBRARIES = ['c', 'm', 'rt', 'gcc'];

/** A file to write. `-` is standard output. */
interface Product {
  readonly path: string;
  readonly content: Uint8Array | string;
  readonly warnings: readonly string[];
}

export const command: Command = {
  usage: 'cc <file>... [-o FILE] [-c | -S | -E] [-D NAME=VALUE] [-I DIR]',
  summary: 'Compile C, and link it with the C library',
  notes: 'A file is C, assembly or an object. `run` compiles a program of one file by itself.',
  flags: {
    output: {
      short: 'o',
      value: 'FILE',
      help: 'where to write; a.out, or NAME.o with -c and NAME.s with -S',
    },
    object: { short: 'c', help: 'write an object file, and do not link' },
    assembly: { short: 'S', help: 'write assembly code, with the C lines as comments; -o - prints it' },
    preprocess: { short: 'E', help: 'print the source with its macros expanded' },
    ...C_FLAGS,
    undefine: { short: 'U', value: 'NAME', help: 'take a macro away; may be repeated' },
    keepSource: {
      short: 'g',
      value: 'LEVEL',
      bare: '2',
      help: 'keep the text of the sources, for the debugger and the profile',
    },
    warning: {
      short: 'W',
      value: 'NAME',
      bare: '',
      help: '-Werror makes a warning an error; the others are ignored',
    },
    quiet: { short: 'w', help: 'print no warnings' },
    optimize: {
      ...AS_IN_GCC,
      short: 'O',
      value: 'LEVEL',
      bare: '1',
      help: 'the code is the same at every level',
    },
    std: { ...AS_IN_GCC, value: 'NAME', help: 'the language is always C99 with some of C11' },
    library: {
      ...AS_IN_GCC,
      short: 'l',
      value: 'NAME',
      help: 'the mathematical functions are always linked',
    },
    feature: {
      ...AS_IN_GCC,
      short: 'f',
      value: 'NAME',
      help: 'one that would change the meaning is refused',
    },
    machine: { ...AS_IN_GCC, short: 'm', value: 'NAME', help: 'the machine has 32 bits' },
    pedantic: { ...AS_IN_GCC, help: "gcc's extensions are always allowed" },
    ansi: { ...AS_IN_GCC, help: 'as -std' },
    static: { ...AS_IN_GCC, help: 'linking is always static' },
  },
  examples: [
    ['cc main.c list.c -o program', 'compile and link two files'],
    ['cc -S -o - loop.c', 'see the instructions of each line'],
    ['cc -c -D N=64 matrix.c', 'write matrix.o'],
  ],

  async run(args) {
    tuneForCompiler();
    refuseFlags(args);
    const names = args.expect(1, Infinity, 'the source');
    const files = names.map(readProgramFile);
    const products = await productsOf(args, files, {
      ...buildOptionsOf(args, names),
      undefines: args.all('undefine'),
    });
    const warnings = args.has('quiet') ? [] : products.flatMap((product) => product.warnings);
    warn(warnings);
    if (warnings.length > 0 && args.all('warning').includes('error'))
      throw new InputError('nothing was written, since -Werror makes a warning an error');
    writeFiles(products);
    return 0;
  },
};

function refuseFlags(args: Arguments): void {
  const given = [
    ...args.all('feature').map((name) => `-f${name}`),
    ...args.all('machine').map((name) => `-m${name}`),
  ];
  const refused = given.find((flag) => REFUSED_FLAG.test(flag));
  if (refused) throw new InputError(`${refused} is not supported`);
  const library = args.all('library').find((name) => !LIBRARIES.includes(name));
  if (library !== undefined)
    throw new InputError(`there is no library -l${library}; name its sources or objects`);
}

async function productsOf(
  args: Arguments,
  files: readonly ProgramFile[],
  options: BuildOptions,
): Promise<Product[]> {
  const { buildC, compileModules, preprocessC, translateC } = await loadCompiler();
  const output = args.get('output');
  const kept = { sourceText: (args.get('keepSource') ?? '0') !== '0' };
  const stage = ['preprocess', 'assembly', 'object'].find((name) => args.has(name));
  if (!stage) {
    const { executable, warnings } = buildC(files, options);
    const path = output ?? 'a.out';
    if (/\.[ch]$/i.test(path))
      throw new InputError(`cannot write the program to ${path}, which is the name of a C source`);
    return [{ path, content: writeExecutable(executable, kept), warnings }];
  }

  if (output !== undefined && files.length > 1)
    throw new InputError('-c, -S and -E write a file for each source, so -o goes with only one');
  // As in gcc, the file goes into the current directory.
  const pathFor = (source: string, ending: string): string => output ?? path.parse(source).name + ending;
  if (stage === 'object') {
    const { modules, warnings } = compileModules(files, options);
    return modules.map((module, i) => ({
      path: pathFor(module.file, '.o'),
      content: writeObject(module, kept),
      warnings: i === 0 ? warnings : [],
    }));
  }
  return files.map((file) => {
    if (!isCSource(file)) throw new InputError(`${file.name} is not C`);
    if (stage === 'preprocess')
      return { path: output ?? '-', content: preprocessC(file, options), warnings: [] };
    const { text, warnings } = translateC(file, options);
    return { path: pathFor(file.name, '.s'), content: text, warnings };
  });
}
