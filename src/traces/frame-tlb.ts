import { EMPTY, NO_SLOT, Tlb, type TlbShape } from '../hardware/mmu/tlb.js';
import type { PageIds } from './page-ids.js';
import { RecentFrames } from './recent-frames.js';

/** The TLB of a replay. Only a page in memory can have an entry, so its frame stands for it. */
export interface FrameTlb {
  /** Returns whether the reference hit. If not, the page gets an entry. */
  lookUp(frame: number, page: number, now: number): boolean;
  invalidate(frame: number): void;
}

/** `lastUses` has each frame's latest reference. */
export function createFrameTlb(shape: TlbShape, ids: PageIds, lastUses: Float64Array): FrameTlb {
  const { entries, ways, policy } = shape;
  return policy === 'lru' && ways === entries && entries > 0
    ? new RecentFrames(entries, lastUses.length)
    : new MachineTlb(shape, ids, lastUses);
}

/** The machine's own TLB, for any shape. */
export class MachineTlb implements FrameTlb {
  private readonly tlb: Tlb;
  /** For each frame, its slot plus one. */
  private readonly slotOf: Int32Array;

  constructor(
    shape: TlbShape,
    private readonly ids: PageIds,
    lastUses: Float64Array,
  ) {
    this.slotOf = new Int32Array(lastUses.length);
    this.tlb = new Tlb(shape, (slot) => lastUses[this.tlb.entryOf(slot)]);
  }

  lookUp(frame: number, page: number, now: number): boolean {
    const { tlb, slotOf } = this;
    if (slotOf[frame] !== 0) return true;
    const set = tlb.sets > 1 ? this.ids.modulo(page, tlb.sets) : 0;
    const slot = tlb.victim(set);
    if (slot === NO_SLOT) return false;
    if (tlb.asidOf(slot) !== EMPTY) slotOf[tlb.entryOf(slot)] = 0;
    tlb.fill(slot, set, 0, frame, now);
    slotOf[frame] = slot + 1;
    return false;
  }

  invalidate(frame: number): void {
    if (this.slotOf[frame] === 0) return;
    this.tlb.invalidate(this.slotOf[frame] - 1);
    this.slotOf[frame] = 0;
  }
}
