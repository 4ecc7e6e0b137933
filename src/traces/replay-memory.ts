import { InputError } from '../common/errors.js';
import type { TlbShape } from '../hardware/mmu/tlb.js';
import type { PolicyDefinition, PolicySettings } from '../policies/policy.js';
import type { Future } from '../policies/support/future.js';
import type { ReplayedFrames, ReplayedPolicy } from '../policies/support/replayed.js';
import { isWrite, pageOfReference, TICK } from './batch.js';
import { createFrameTlb, type FrameTlb } from './frame-tlb.js';
import { grown } from './grown.js';
import type { PageIds } from './page-ids.js';
import { ReplayHierarchy, type ReplayHierarchySettings } from './replay-hierarchy.js';

export interface ReplaySettings {
  readonly policy: PolicyDefinition;
  readonly policySettings: PolicySettings;
  readonly frames: number;
  readonly initialUse: number;
  readonly collapse: boolean;
  /** References between ticks; 0 for none but the trace's own. */
  readonly tick: number;
  readonly tlb: TlbShape;
  /** Undefined if every access costs the same. */
  readonly hierarchy: ReplayHierarchySettings | undefined;
}

/** In `frameOf` and `pages`, marks a page that the policy released with no fault, and the frame that it left. */
export const RELEASED = -1;

/** The frames of a replay, with their pages and bits. It is also the policy's view of them. */
export class ReplayMemory implements ReplayedFrames {
  readonly policy: ReplayedPolicy;
  readonly capacity: number;
  /** If there is a hierarchy, its TLBs are used and `tlb` is not. */
  readonly hierarchy: ReplayHierarchy | undefined;
  /** How many frames have been filled. They fill from frame 0, and only `release` empties one. */
  count = 0;
  references = 0;
  writeBacks = 0;
  victimWasModified = false;
  /** The time before the first reference. */
  epoch = 0;
  explain: ((reason: string) => void) | undefined = undefined;

  /** For each page: its frame plus one, 0 if it is not in memory, or `RELEASED`. */
  protected frameOf = new Int32Array(1024);
  protected readonly useBits: Uint8Array;
  protected readonly modifiedBits: Uint8Array;
  protected readonly lastUses: Float64Array;
  /** As on the machine, an entry is invalidated when its page is evicted or has U or M cleared. */
  protected readonly tlb: FrameTlb;
  protected readonly emptyFrames: number[] = [];
  /** The page that the policy released last, and the reference at which it did. */
  protected released = { page: -1, at: -1 };
  /** Why the policy evicted or released its latest page. */
  protected reason = '';
  private readonly pages: Int32Array;
  private readonly loadOrders: Float64Array;
  /** The last uses that a given state lists. Each holds until its page is used again. */
  private readonly givenLastUses: number[] = [];
  private loads = 0;

  constructor(
    protected readonly settings: ReplaySettings,
    readonly ids: PageIds,
    private readonly future?: Future,
  ) {
    const { frames } = settings;
    this.capacity = frames;
    this.pages = new Int32Array(frames);
    this.useBits = new Uint8Array(frames);
    this.modifiedBits = new Uint8Array(frames);
    this.loadOrders = new Float64Array(frames);
    this.lastUses = new Float64Array(frames);
    this.tlb = createFrameTlb(settings.tlb, ids, this.lastUses);
    this.hierarchy = settings.hierarchy && new ReplayHierarchy(settings.hierarchy, ids);
    this.policy = settings.policy.create(this, settings.policySettings);
  }

  /** Fills frames before the string starts, with no faults. */
  preload(batch: Int32Array): void {
    this.frameOf = grown(this.frameOf, this.ids.count);
    for (const reference of batch.filter((item) => item !== TICK)) {
      const page = pageOfReference(reference);
      if (this.frameOf[page] !== 0) continue;
      if (this.count === this.capacity)
        throw new InputError(`--preload names more pages than the ${this.capacity} frames hold`);
      this.load(this.count++, page, isWrite(reference));
    }
  }

  /** Puts a page of a given state in its frame. To the policy, it loads at the time of its last use. */
  place(frame: number, given: { page: number; used?: boolean; modified?: boolean }, lastUse: number): void {
    this.frameOf = grown(this.frameOf, this.ids.count);
    this.givenLastUses[frame] = this.epoch = lastUse;
    this.load(frame, given.page, given.modified ?? false);
    if (given.used !== undefined) this.useBits[frame] = +given.used;
  }

  /** Returns the page that was there. */
  protected evict(frame: number): number {
    this.policy.released?.(frame);
    this.victimWasModified = this.modified(frame);
    this.writeBacks += this.modifiedBits[frame];
    this.invalidate(frame);
    this.hierarchy?.evict(frame);
    this.frameOf[this.pages[frame]] = 0;
    return this.pages[frame];
  }

  protected load(frame: number, page: number, write: boolean): void {
    this.frameOf[page] = frame + 1;
    this.pages[frame] = page;
    this.useBits[frame] = this.settings.initialUse;
    this.modifiedBits[frame] = +write;
    this.loadOrders[frame] = ++this.loads;
    this.lastUses[frame] = this.references;
    this.hierarchy?.load(frame, page);
    this.policy.loaded?.(frame);
  }

  private invalidate(frame: number): void {
    if (this.hierarchy) this.hierarchy.invalidate(frame, this.pages[frame]);
    else this.tlb.invalidate(frame);
  }

  get dirtyPages(): number {
    return this.modifiedBits.subarray(0, this.count).reduce((total, bit) => total + bit, 0);
  }

  // The policy's view.

  release(frame: number, reason: string): void {
    const page = this.evict(frame);
    this.frameOf[page] = this.pages[frame] = RELEASED;
    this.modifiedBits[frame] = 0;
    this.emptyFrames.push(frame);
    this.released = { page, at: this.references };
    this.reason = reason;
  }

  holds(frame: number): boolean {
    return frame < this.count && this.pages[frame] !== RELEASED;
  }

  mayTake(frame: number): boolean {
    return frame < this.count;
  }

  used(frame: number): boolean {
    return this.useBits[frame] === 1;
  }

  clearUsed(frame: number): void {
    if (this.useBits[frame]) this.invalidate(frame);
    this.useBits[frame] = 0;
  }

  modified(frame: number): boolean {
    return this.modifiedBits[frame] === 1;
  }

  scheduleWrite(frame: number): void {
    if (!this.modifiedBits[frame]) return;
    this.modifiedBits[frame] = 0;
    this.writeBacks++;
    this.invalidate(frame);
  }

  loadOrder(frame: number): number {
    return this.loadOrders[frame];
  }

  lastUse(frame: number): number {
    const last = this.lastUses[frame];
    return last === 0 ? (this.givenLastUses[frame] ?? 0) : this.epoch + last;
  }

  nextUse(frame: number): number {
    const last = this.lastUses[frame];
    return (last === 0 ? this.future?.firstUse(this.pages[frame]) : this.future?.after(last)) ?? Infinity;
  }

  now(): number {
    return this.epoch + this.references;
  }

  page(frame: number): number {
    return this.pages[frame];
  }

  name(frame: number): string {
    return this.ids.name(this.pages[frame]);
  }
}
