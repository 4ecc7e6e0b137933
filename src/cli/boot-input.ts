// What the bare machine takes from the host: its disk image, its .blitzrc and its typed input.
import fs from 'node:fs';
import { InputError } from '../common/errors.js';
import { fromByteString } from '../common/text.js';
import { DEFAULT_CONSTANTS } from '../hardware/blitz/constants.js';
import { ImageMedium, NO_MEDIUM, type ImageFile } from '../hardware/blitz/disk.js';
import { readBlitzrc } from '../system/blitzrc.js';
import { BOOT_OPTIONS, type BootJob } from '../system/boot.js';
import { resolveOptions, waysOf } from '../system/config.js';
import { whole } from '../system/values.js';
import type { Arguments } from './command.js';
import { noteInput } from './file-roles.js';
import { AtomicFile, attempt, codeOf, isFile, readFile } from './files.js';
import { loadAssembled } from './inputs.js';
import { warn } from './terminal.js';

const RC_FILE = '.blitzrc';
const DEFAULT_DISK = 'DISK';
const MAX_TEXT_BYTES = 2 ** 26;

export const BARE_FLAGS = {
  diskImage: { short: 'd', value: 'FILE', help: `the disk image; ${DEFAULT_DISK} if there is one` },
  input: { short: 'i', value: 'FILE', help: 'the serial terminal reads this file, and not the keyboard' },
  randomSeed: { short: 'r', value: 'SEED', help: "the seed of the devices' timing" },
  output: { short: 'o', value: 'FILE', help: 'the serial terminal writes to this file, as it goes' },
  raw: { help: 'or -raw: pass on each key as it is pressed, with no echo' },
  wait: { help: 'or -wait: at a wait with nothing to come, wait for a key and do not halt' },
};

/** The file of `-o`, if there is one. It is written at each pause of the machine, so that it can be followed. */
export class SerialFile {
  readonly print: ((text: string) => void) | undefined;
  private file: AtomicFile | undefined;
  private pending = '';

  constructor(private readonly name: string | undefined) {
    this.print = name === undefined ? undefined : (text): void => void (this.pending += text);
  }

  /** It empties the file, and so comes after all that may refuse to start. */
  open(): void {
    if (this.name !== undefined) this.file = new AtomicFile(this.name, { grows: true });
  }

  flush(): void {
    if (this.pending !== '') this.file?.write(fromByteString(this.pending));
    this.pending = '';
  }

  close(): void {
    this.flush();
    this.file?.commit();
  }
}

function openImage(name: string, forWriting: boolean): ImageFile {
  noteInput(name);
  let writable = forWriting;
  const descriptor = attempt('open', name, () => {
    try {
      return fs.openSync(name, writable ? 'r+' : 'r');
    } catch (error) {
      if (!['EACCES', 'EPERM', 'EROFS'].includes(codeOf(error))) throw error;
      writable = false;
      return fs.openSync(name, 'r');
    }
  });
  const { size, mode } = fs.fstatSync(descriptor);
  // The superuser may open anything, but an image that nobody may write was meant to stay as it is.
  writable &&= (mode & 0o222) !== 0;
  if (forWriting && !writable)
    warn([`pagewalk: ${name} is read-only, so a write to the disk will stop the machine`]);
  return {
    name,
    size,
    read(position, length): Uint8Array {
      const bytes = new Uint8Array(length);
      if (attempt('read', name, () => fs.readSync(descriptor, bytes, 0, length, position)) < length)
        throw new InputError(`${name} was cut off while in use`);
      return bytes;
    },
    write: writable ? (position, bytes): void => writeSector(name, descriptor, position, bytes) : undefined,
  };
}

/** One call, which no signal interrupts. If the host's disk fills up partway, the old bytes go back. */
function writeSector(name: string, descriptor: number, position: number, bytes: Uint8Array): void {
  attempt('write', name, () => {
    const old = new Uint8Array(bytes.length);
    fs.readSync(descriptor, old, 0, old.length, position);
    const written = fs.writeSync(descriptor, bytes, 0, bytes.length, position);
    if (written === bytes.length) return;
    fs.writeSync(descriptor, old, 0, written, position);
    throw new InputError(`cannot write ${name}: the disk is full`);
  });
}

export const diskImageOf = (args: Arguments): string | undefined =>
  args.get('diskImage') ?? (isFile(DEFAULT_DISK) ? DEFAULT_DISK : undefined);

/** With `keepsImage`, what the kernel writes to its disk stays in memory. */
export function loadBootJob(args: Arguments, keepsImage: boolean): BootJob {
  if (args.has('raw') && args.get('input') !== undefined)
    throw new InputError('-raw is for the keyboard, and cannot go with -i');
  const config = resolveOptions(BOOT_OPTIONS, ...args.layers(BOOT_OPTIONS));
  waysOf(config);
  const program = loadAssembled(args.expect(0, 1, 'the kernel').at(0) ?? 'a.out');
  const constants = {
    ...(isFile(RC_FILE)
      ? readBlitzrc(readFile(RC_FILE, MAX_TEXT_BYTES), RC_FILE, (warning) => warn([warning]))
      : DEFAULT_CONSTANTS),
  };
  constants.INIT_RANDOM_SEED = args.read('randomSeed', whole(1, 2 ** 31 - 1)) ?? constants.INIT_RANDOM_SEED;
  const [input, image] = [args.get('input'), diskImageOf(args)];
  return {
    program,
    config,
    constants,
    medium: image === undefined ? NO_MEDIUM : new ImageMedium(openImage(image, !keepsImage), keepsImage),
    typed: input === undefined ? undefined : readFile(input, MAX_TEXT_BYTES),
    raw: args.has('raw'),
    waitsForKeys: args.has('wait'),
  };
}
