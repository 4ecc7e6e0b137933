// Standard output, standard error and Ctrl-C.
import { once } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import picocolors from 'picocolors';
import { printable } from '../common/format.js';
import { fromByteString } from '../common/text.js';
import type { Screen } from '../views/text.js';

const FLUSH_AT = 1 << 16;
const DEFAULT_WIDTH = 100;

export const isOnTerminal = (): boolean => process.stdout.isTTY && process.stdin.isTTY;

/** Streams whose reader has gone. What is written to them is dropped. */
const closedStreams = new Set<NodeJS.WriteStream>();
export const markClosed = (stream: NodeJS.WriteStream): void => void closedStreams.add(stream);

const [SAVE_CURSOR, RESTORE_CURSOR, CLEAR_TO_END] = ['\x1b7', '\x1b8', '\x1b[K'];
const [WRAP_OFF, WRAP_ON] = ['\x1b[?7l', '\x1b[?7h'];
let showsStatus = false;

/** Shows a remark on a terminal, until the next output. It stands after the cursor, so it spoils no unfinished line. */
export function showStatus(text: string): void {
  if (!process.stderr.isTTY || process.env.TERM === 'dumb') return;
  const remark = stderr.screen.style.dim(`  ${text}`);
  process.stderr.write(SAVE_CURSOR + WRAP_OFF + CLEAR_TO_END + remark + WRAP_ON + RESTORE_CURSOR);
  showsStatus = true;
}

export function clearStatus(): void {
  if (showsStatus) process.stderr.write(CLEAR_TO_END);
  showsStatus = false;
}

/** For the control characters that `JSON.stringify` leaves as they are. */
const escapeInJson = (control: string): string => `\\u00${control.charCodeAt(0).toString(16)}`;

/** Gathers small writes into large ones. It knows whether the cursor is at the start of a line. */
export class Output {
  private pending = '';
  private pendingIsBytes = false;
  private atLineStart = true;
  hasWritten = false;

  constructor(public stream: NodeJS.WriteStream) {}

  get screen(): Screen {
    const { NO_COLOR, FORCE_COLOR, TERM, COLUMNS } = process.env;
    const { isTTY, columns } = this.stream;
    const coloured = !NO_COLOR && (FORCE_COLOR ? FORCE_COLOR !== '0' : isTTY === true && TERM !== 'dumb');
    return { style: picocolors.createColors(coloured), width: columns || Number(COLUMNS) || DEFAULT_WIDTH };
  }

  /** A program's output, with one character for each byte. */
  writeBytes(text: string): void {
    this.write(text, true);
  }

  write(text: string, isBytes = false): void {
    if (text === '') return;
    if (isBytes !== this.pendingIsBytes || this.pending.length > FLUSH_AT) this.flush();
    this.pendingIsBytes = isBytes;
    this.pending += text;
    this.atLineStart = text.endsWith('\n');
    this.hasWritten = true;
  }

  /** Each on a line of its own, even after output that did not end its line. */
  writeLines(lines: Iterable<string>): void {
    for (const line of lines) this.write(`${this.atLineStart ? '' : '\n'}${line}\n`);
  }

  writeJson(value: object): void {
    this.writeLines([JSON.stringify(value, null, 2).replace(/[\x7f-\x9f]/g, escapeInJson)]);
  }

  flush(): void {
    if (this.pending !== '' && !closedStreams.has(this.stream)) {
      if (this.stream.isTTY) clearStatus();
      this.stream.write(this.pendingIsBytes ? fromByteString(this.pending) : this.pending);
    }
    this.pending = '';
  }

  /** Flushes every output, and lets signals and slow readers catch up. Long work calls this often, so that output cannot pile up. */
  async breathe(): Promise<void> {
    flushAll();
    await setImmediate();
    for (const stream of [process.stdout, process.stderr]) {
      // An error ends the wait too, and is dealt with by the stream's own listener.
      if (stream.writableNeedDrain && !closedStreams.has(stream)) await once(stream, 'drain').catch(() => {});
    }
  }
}

/** For reports and programs' output. It leads to standard error once a file has taken standard output. */
export const stdout = new Output(process.stdout);
export const stderr = new Output(process.stderr);
let fileOnStandardOutput: Output | undefined;

export const standardOutputIsTaken = (): boolean => fileOnStandardOutput !== undefined;

/** Gives standard output to one file, so that another program can read that file from a pipe. */
export function takeStandardOutput(): Output {
  stdout.flush();
  stdout.stream = process.stderr;
  return (fileOnStandardOutput ??= new Output(process.stdout));
}

export function flushAll(): void {
  for (const output of [stdout, stderr, fileOnStandardOutput]) output?.flush();
}

/** Errors and warnings. They may quote anything, such as a file's name, so control characters are spelled out. */
export function warn(messages: readonly string[]): void {
  stdout.flush();
  stderr.writeLines(messages.flatMap((message) => message.split('\n')).map(printable));
  stderr.flush();
}

const warned = new Set<string>();

/** Writes each text to standard error, as in `pagewalk: note: ...`. */
export function warnAs(kind: 'note' | 'warning', texts: readonly string[]): void {
  for (const text of texts) warned.add(text);
  warn(texts.map((text) => `pagewalk: ${kind}: ${text}`));
}

/** The notes for a report. If it goes to a terminal, those that `warnAs` has shown there are left out. */
export const notYetShown = (notes: readonly string[]): string[] =>
  notes.filter((note) => !(process.stdout.isTTY && process.stderr.isTTY && warned.has(note)));

const INTERRUPTED_TWICE = 130;

/** From now on the first Ctrl-C aborts the signal, so that work can stop in good order. A second one exits. */
export function catchInterrupt(): AbortSignal {
  const controller = new AbortController();
  process.on('SIGINT', () =>
    controller.signal.aborted ? process.exit(INTERRUPTED_TWICE) : controller.abort(),
  );
  return controller.signal;
}

/** The next bytes on standard input. Undefined at its end, or when the signal aborts. */
export function readInput(signal: AbortSignal): Promise<Uint8Array | undefined> {
  const { stdin } = process;
  if (stdin.readableEnded || stdin.destroyed || signal.aborted) return Promise.resolve(undefined);
  return new Promise((resolve) => {
    const onData = (bytes?: Uint8Array): void => {
      stdin.pause().off('data', onData).off('end', onEnd).off('error', onEnd);
      signal.removeEventListener('abort', onEnd);
      resolve(bytes);
    };
    const onEnd = (): void => onData();
    signal.addEventListener('abort', onEnd);
    stdin.on('data', onData).on('end', onEnd).on('error', onEnd).resume();
  });
}
