import { Random, Stream } from '../../common/random.js';
import { Slot } from '../arena.js';

export interface TlbShape {
  readonly entries: number;
  /** Entries in each set. It divides `entries`. */
  readonly ways: number;
  readonly policy: 'lru' | 'fifo' | 'random';
  readonly seed: number;
}

export const NO_SLOT = -1;
/** The address-space id of an empty slot, and the time at which it was queued. */
export const EMPTY = -1;

/**
 * A set-associative cache of page table entries, tagged with page and address-space id. A slot is
 * named by the index of its first word.
 *
 * Each set is also a ring, through its slots and one extra node, in order of `QueuedAt`: empty slots
 * first. A hit changes nothing in here. When LRU needs a victim it asks `lastUse` whether the head of
 * the ring has been used since it was queued, and if so queues it again.
 */
export class Tlb {
  readonly sets: number;
  /** The first word after the slots, where the rings' own nodes start. */
  readonly end: number;
  private readonly setWords: number;
  private readonly words: Int32Array;
  private readonly times: Float64Array;
  private readonly lru: boolean;
  private readonly random: Random | undefined;

  constructor(
    readonly shape: TlbShape,
    private readonly lastUse: (slot: number) => number,
    buffer = new ArrayBuffer(2 * shape.entries * Slot.Words * 4),
    offset = 0,
  ) {
    const { entries, ways, policy, seed } = shape;
    this.sets = entries === 0 ? 0 : (entries / ways) | 0;
    this.end = entries * Slot.Words;
    this.setWords = ways * Slot.Words;
    this.words = new Int32Array(buffer, offset, (entries + this.sets) * Slot.Words);
    this.times = new Float64Array(buffer, offset, this.words.length / 2);
    this.lru = policy === 'lru';
    this.random = policy === 'random' ? new Random(seed, Stream.Tlb) : undefined;
    for (let node = 0; node < this.words.length; node += Slot.Words) {
      this.words[node + Slot.Later] = this.words[node + Slot.Earlier] = node;
      this.times[(node + Slot.QueuedAt) >> 1] = EMPTY;
    }
    for (let slot = this.end - Slot.Words; slot >= 0; slot -= Slot.Words) this.invalidate(slot);
  }

  pageOf(slot: number): number {
    return this.words[slot + Slot.Page];
  }

  asidOf(slot: number): number {
    return this.words[slot + Slot.Asid];
  }

  entryOf(slot: number): number {
    return this.words[slot + Slot.Entry];
  }

  setEntry(slot: number, entry: number): void {
    this.words[slot + Slot.Entry] = entry;
  }

  find(page: number, asid: number): number {
    if (this.sets === 0) return NO_SLOT;
    const { words } = this;
    const first = this.setOf(page) * this.setWords;
    for (let slot = first, end = first + this.setWords; slot < end; slot += Slot.Words) {
      if (words[slot + Slot.Page] === page && words[slot + Slot.Asid] === asid) return slot;
    }
    return NO_SLOT;
  }

  /** The slot that a page would take. Asking changes nothing that can be seen. */
  victim(page: number): number {
    if (this.sets === 0) return NO_SLOT;
    const set = this.setOf(page);
    const ring = this.end + set * Slot.Words;
    for (;;) {
      const slot = this.words[ring + Slot.Later];
      if (this.asidOf(slot) === EMPTY) return slot;
      if (this.random)
        return (set * this.shape.ways + ((this.random.peek() * this.shape.ways) | 0)) * Slot.Words;
      if (!this.lru) return slot;
      const used = this.lastUse(slot);
      if (used === this.times[(slot + Slot.QueuedAt) >> 1]) return slot;
      this.requeue(slot, ring, used);
    }
  }

  /** Puts an entry in the slot that `victim` named. `now` is on the scale of `lastUse`, and no use is later. */
  fill(slot: number, page: number, asid: number, entry: number, now: number): void {
    const { words } = this;
    if (this.random && words[slot + Slot.Asid] !== EMPTY) this.random.next();
    words[slot + Slot.Page] = page;
    words[slot + Slot.Asid] = asid;
    words[slot + Slot.Entry] = entry;
    this.times[(slot + Slot.QueuedAt) >> 1] = now;
    this.remove(slot);
    this.insertAfter(words[this.end + this.setOf(page) * Slot.Words + Slot.Earlier], slot);
  }

  invalidate(slot: number): void {
    this.words[slot + Slot.Asid] = EMPTY;
    this.times[(slot + Slot.QueuedAt) >> 1] = EMPTY;
    this.remove(slot);
    this.insertAfter(this.end + ((slot / this.setWords) | 0) * Slot.Words, slot);
  }

  flush(): void {
    for (let slot = this.end - Slot.Words; slot >= 0; slot -= Slot.Words) {
      if (this.asidOf(slot) !== EMPTY) this.invalidate(slot);
    }
  }

  /** Every slot, for people to look at. */
  contents(): ({ page: number; asid: number; entry: number; lastUse: number } | undefined)[] {
    return Array.from({ length: this.shape.entries }, (_, i) => {
      const slot = i * Slot.Words;
      const [page, asid, entry] = [this.pageOf(slot), this.asidOf(slot), this.entryOf(slot)];
      return asid === EMPTY ? undefined : { page, asid, entry, lastUse: this.lastUse(slot) };
    });
  }

  private setOf(page: number): number {
    return this.sets === 1 ? 0 : ((page >>> 0) % this.sets) | 0;
  }

  private requeue(slot: number, ring: number, time: number): void {
    const { words, times } = this;
    this.remove(slot);
    times[(slot + Slot.QueuedAt) >> 1] = time;
    let before = words[ring + Slot.Earlier];
    const first = words[ring + Slot.Later];
    // Its place is sought from the end that is nearer in time.
    if (2 * time < times[(first + Slot.QueuedAt) >> 1] + times[(before + Slot.QueuedAt) >> 1]) {
      before = ring;
      while (times[(words[before + Slot.Later] + Slot.QueuedAt) >> 1] <= time)
        before = words[before + Slot.Later];
    } else {
      while (times[(before + Slot.QueuedAt) >> 1] > time) before = words[before + Slot.Earlier];
    }
    this.insertAfter(before, slot);
  }

  private remove(slot: number): void {
    const { words } = this;
    const later = words[slot + Slot.Later];
    const earlier = words[slot + Slot.Earlier];
    words[earlier + Slot.Later] = later;
    words[later + Slot.Earlier] = earlier;
  }

  private insertAfter(node: number, slot: number): void {
    const { words } = this;
    const later = words[node + Slot.Later];
    words[slot + Slot.Later] = later;
    words[slot + Slot.Earlier] = node;
    words[later + Slot.Earlier] = words[node + Slot.Later] = slot;
  }
}
