// Where a trace comes from: a file, standard input or the command line, compressed or not.
import fs from 'node:fs';
import { pipeline, Readable } from 'node:stream';
import { InputError } from '../common/errors.js';
import { printable, shellWord } from '../common/format.js';
import { encodeText } from '../common/text.js';
import { hintsOf } from '../experiments/replay-job.js';
import type { TraceSource } from '../experiments/replay-set.js';
import type { Layer } from '../system/config.js';
import { FORMAT_NAMES } from '../traces/formats/registry.js';
import type { TraceInfo } from '../traces/notes.js';
import { compressionOf, MAGIC_BYTES, unpack } from '../traces/unpack.js';
import type { Arguments, Flags } from './command.js';
import { attempt, fileError } from './files.js';
import { notYetShown, warnAs } from './terminal.js';

const CHUNK = 1 << 18;

export const TRACE_FLAGS = {
  refs: { value: 'STRING', help: 'a reference string such as "7 0 1:w | 2": :w marks a write, and | a tick' },
  preload: { value: 'STRING', help: 'pages that are in memory at the start' },
  format: {
    value: 'NAME',
    help: `how to read the trace, if not by its content: ${FORMAT_NAMES.join(', ')}`,
    choices: FORMAT_NAMES,
  },
  columns: {
    value: 'LIST',
    help: "a table's fields in order (page, address, op, pid, count, or _ to ignore one), or by header: page=lbn,op=kind",
  },
  skipOtherLines: { help: 'skip and count the lines that do not fit' },
  radix: { value: '10|16', help: 'the base of pages and addresses that have no 0x' },
} satisfies Flags;

export interface TraceInput extends Omit<TraceSource, 'ownPolicies'> {
  /** A path, `-` for standard input, or the text itself. */
  readonly from: { readonly path: string } | { readonly text: string };
}

export function traceInputOf(
  args: Arguments,
  file: string | undefined,
  layers: readonly Layer[],
): TraceInput {
  const text = args.get('refs');
  if (text !== undefined && file !== undefined)
    throw new InputError('give either a trace or --refs, not both');
  if (text === undefined && file === undefined && process.stdin.isTTY)
    throw new InputError('give a trace file, - for standard input, or --refs "7 0 1 2"');
  const path = file ?? '-';
  const flags = Object.fromEntries(Object.keys(TRACE_FLAGS).map((key) => [key, args.get(key)]));
  return {
    name: text !== undefined ? '--refs' : path === '-' ? 'standard input' : path,
    from: text !== undefined ? { text } : { path },
    preload: args.get('preload'),
    hints: {
      ...hintsOf(flags, layers, text !== undefined),
      command:
        text === undefined
          ? printable(['pagewalk', ...process.argv.slice(2)].map(shellWord).join(' '))
          : undefined,
    },
  };
}

/** Writes the warnings to standard error, and returns the notes for a report. A terminal shows each only once. */
export function announce({ notes, warnings }: Pick<TraceInfo, 'notes' | 'warnings'>): readonly string[] {
  warnAs('warning', warnings);
  return notYetShown(notes);
}

/** This is 1.8 times as fast as the `DecompressionStream` that the lab has. */
async function* gunzip(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const { createGunzip } = await import('node:zlib');
  yield* pipeline(Readable.from(chunks, { highWaterMark: 1 }), createGunzip({ chunkSize: CHUNK }), () => {});
}

/** A chunk is valid only until the call returns. `more` is false for the last. */
type Push = (chunk: Uint8Array, more: boolean) => void;

/** Feeds a whole trace to `push`. Returns false if the signal stopped it first. */
export async function streamTrace(
  { name, from }: TraceInput,
  push: Push,
  signal?: AbortSignal,
): Promise<boolean> {
  if ('text' in from) {
    push(encodeText(from.text), false);
    return true;
  }
  const read = from.path !== '-' && isPlainFile(name, from.path) ? readPlainFile : readStream;
  const finished = await read(name, from.path, push, signal);
  if (finished) push(new Uint8Array(), false);
  return finished;
}

/** Whether it is neither compressed nor a pipe. */
function isPlainFile(name: string, path: string): boolean {
  return attempt('read', name, () => {
    if (!fs.statSync(path).isFile()) return false;
    const [file, head] = [fs.openSync(path, 'r'), new Uint8Array(MAGIC_BYTES)];
    try {
      return !compressionOf(head.subarray(0, fs.readSync(file, head, { position: 0 })));
    } finally {
      fs.closeSync(file);
    }
  });
}

/** Reads into one buffer again and again. A stream makes a new one for each chunk, which is far slower. */
async function readPlainFile(name: string, path: string, push: Push, signal?: AbortSignal): Promise<boolean> {
  const file = attempt('read', name, () => fs.openSync(path, 'r'));
  const buffer = new Uint8Array(CHUNK);
  try {
    while (!signal?.aborted) {
      const length = attempt('read', name, () => fs.readSync(file, buffer));
      if (length === 0) return true;
      push(buffer.subarray(0, length), true);
      // Node handles Ctrl-C only between turns of its event loop.
      await new Promise(setImmediate);
    }
    return false;
  } finally {
    fs.closeSync(file);
  }
}

async function readStream(name: string, path: string, push: Push, signal?: AbortSignal): Promise<boolean> {
  const raw = path === '-' ? process.stdin : fs.createReadStream(path, { highWaterMark: CHUNK });
  const stop = (): void => void raw.destroy();
  signal?.addEventListener('abort', stop);
  async function* chunks(): AsyncGenerator<Uint8Array> {
    try {
      yield* raw;
    } catch (error) {
      throw fileError('read', name, error);
    }
  }
  try {
    await unpack(
      name,
      chunks(),
      (chunk) => {
        signal?.throwIfAborted();
        push(new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.length), true);
      },
      gunzip,
    );
  } catch (error) {
    if (signal?.aborted) return false;
    throw error;
  } finally {
    signal?.removeEventListener('abort', stop);
    stop();
  }
  return true;
}
