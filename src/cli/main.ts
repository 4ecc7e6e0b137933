#!/usr/bin/env node
import { InputError } from '../common/errors.js';
import { quote } from '../common/format.js';
import { didYouMean } from '../common/suggest.js';
import type { Command } from './command.js';
import * as run from './commands/run.js';
import { fail, watchStandardStreams } from './failure.js';
import { packageVersion } from './package.js';
import { parseArguments, parserOf } from './parser.js';
import { flushAll, stdout } from './terminal.js';

/**
 * In the order of the help. A command is loaded only when it is used, so that it starts sooner. `run` is the
 * exception, which puts the whole machine into this file's bundle. V8 treats a constant as one only within its
 * own file, and the engines are slow without that.
 */
const COMMANDS = new Map<string, () => Promise<{ command: Command }>>([
  ['run', () => Promise.resolve(run)],
  ['replay', () => import('./commands/replay.js')],
  ['sweep', () => import('./commands/sweep.js')],
  ['translate', () => import('./commands/translate.js')],
  ['eat', () => import('./commands/eat.js')],
  ['quiz', () => import('./commands/quiz.js')],
  ['grade', () => import('./commands/grade.js')],
  ['paths', () => import('./commands/paths.js')],
  ['cc', () => import('./commands/cc.js')],
  ['asm', () => import('./commands/asm.js')],
  ['disasm', () => import('./commands/disasm.js')],
  ['boot', () => import('./commands/boot.js')],
  ['debug', () => import('./commands/debug.js')],
  ['lab', () => import('./commands/lab.js')],
  ['list', () => import('./commands/list.js')],
  ['completion', () => import('./commands/completion.js')],
]);

const allCommands = (): Promise<Command[]> =>
  Promise.all([...COMMANDS.values()].map(async (load) => (await load()).command));

const TOUR: Command['examples'] = [
  ['run matrix-columns', 'run a demo and read its report'],
  ['run hello --log', 'follow each page fault step by step'],
  ['replay --refs "7 0 1 2 0 3 0 4" --policy fifo,lru,opt --explain', 'check an exercise'],
  ['translate 0x2a7c --table "2:5"', 'translate an address'],
  ['sweep belady --policy fifo,lru --frames 3..7', "find Belady's anomaly"],
  ['run --help', "list a command's options"],
  ['--version', 'print the version'],
];

/** The examples do not go through yargs, which would break a long one into lines that cannot be pasted. */
async function showHelp(words: string[], examples: Command['examples']): Promise<void> {
  const { dim } = stdout.screen.style;
  stdout.writeLines([await parserOf(await allCommands(), words, 'help').getHelp(), '', 'Examples:']);
  for (const [line, purpose] of examples) stdout.writeLines([dim(`  # ${purpose}`), `  pagewalk ${line}`]);
}

async function main([first = 'help', ...rest]: string[]): Promise<number> {
  const name = first.toLowerCase();
  const command = (await COMMANDS.get(name)?.())?.command;
  if (command) {
    const args = parseArguments(command, rest);
    if (!args.has('help')) return command.run(args);
    await showHelp([name], command.examples);
  } else if (name === 'help' && rest.length > 0) return main([rest[0], '--help']);
  else if (['help', '--help', '-h'].includes(name)) await showHelp([], TOUR);
  else if (['--version', '-v'].includes(name)) stdout.writeLines([packageVersion()]);
  else if (name === '--get-yargs-completions')
    parserOf(await allCommands(), [name, ...rest], 'complete').parseSync();
  else {
    const hint = didYouMean(name, [...COMMANDS.keys()]) || '; `pagewalk --help` lists them';
    throw new InputError(`unknown command ${quote(first)}${hint}`);
  }
  return 0;
}

watchStandardStreams();
void main(process.argv.slice(2))
  .catch(fail)
  .then((status) => {
    process.exitCode = status;
    flushAll();
  });
