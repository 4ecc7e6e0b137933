import { Offset, type Arena } from './arena.js';

/**
 * Memory and the disk hold words in the host's little-endian order, so that a word needs no swapping.
 * The machine's big-endian byte `n` is therefore at index `n ^ BYTE_FLIP`.
 */
export const BYTE_FLIP = 3;
const MIN_BULK = 256;
const KEPT_VIEWS = 1024;

/** Copies bytes in the machine's order into a store of flipped bytes. */
export function putBytes(store: Uint8Array, at: number, bytes: Uint8Array): void {
  // Reversing all the bytes, and then the order of the words, flips each word without a loop in JavaScript.
  const whole = (at | store.byteOffset) % 4 === 0 && bytes.length >= MIN_BULK ? bytes.length & ~3 : 0;
  if (whole > 0) {
    store.set(bytes.subarray(0, whole), at);
    store.subarray(at, at + whole).reverse();
    new Int32Array(store.buffer, store.byteOffset + at, whole / 4).reverse();
  }
  for (let i = whole; i < bytes.length; i++) store[(at + i) ^ BYTE_FLIP] = bytes[i];
}

export const getWord = (store: Uint8Array, at: number): number =>
  store[at] | (store[at + 1] << 8) | (store[at + 2] << 16) | (store[at + 3] << 24);

export function getBytes(store: Uint8Array, at: number, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  for (let i = 0; i < length; i++) bytes[i] = store[(at + i) ^ BYTE_FLIP];
  return bytes;
}

/** The frames. Whatever changes them other than through the fast table calls `changed`. */
export class PhysicalMemory {
  readonly size: number;
  readonly words: Int32Array;
  /** The same memory as flipped bytes. */
  readonly bytes: Uint8Array;
  /** Views are kept because making one is slow. They are not state, and the `#` hides them from the debugger. */
  readonly #views = Array<Uint8Array>(KEPT_VIEWS);
  changed: (start: number, end: number) => void = () => {};
  /** Told when a frame gets another page. */
  onFill: ((start: number) => void) | undefined = undefined;

  constructor(
    arena: Arena,
    readonly frames: number,
    readonly pageSize: number,
  ) {
    this.size = frames * pageSize;
    this.words = new Int32Array(arena.buffer, Offset.Memory, this.size / 4);
    this.bytes = new Uint8Array(arena.buffer, Offset.Memory, this.size);
  }

  /** A frame's flipped bytes, in place and for reading. */
  frame(frame: number): Uint8Array {
    const place = frame % KEPT_VIEWS;
    const start = frame * this.pageSize;
    if (this.#views[place]?.byteOffset !== Offset.Memory + start)
      this.#views[place] = this.bytes.subarray(start, start + this.pageSize);
    return this.#views[place];
  }

  /** Fills a frame with flipped bytes, or with zeros. */
  fillFrame(frame: number, content?: Uint8Array): void {
    const start = frame * this.pageSize;
    if (content) this.bytes.set(content, start);
    else this.bytes.fill(0, start, start + this.pageSize);
    this.changed(start, start + this.pageSize);
    this.onFill?.(start);
  }

  read(address: number, length: number): Uint8Array {
    return getBytes(this.bytes, address, length);
  }

  write(address: number, bytes: Uint8Array): void {
    putBytes(this.bytes, address, bytes);
    this.changed(address, address + bytes.length);
  }
}
