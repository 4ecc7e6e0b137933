import { Access } from '../../isa/traps.js';
import { Level } from '../hardware/hierarchy/caches.js';
import { Hierarchy, Miss, type HierarchySettings } from '../hardware/hierarchy/hierarchy.js';
import type { TlbShape } from '../hardware/mmu/tlb.js';
import { isFetch, offsetOf } from './batch.js';
import { MachineTlb } from './frame-tlb.js';
import type { PageIds } from './page-ids.js';
import { RepeatedFetches } from './repeated-fetches.js';
import { TraceTable, type TableShape } from './trace-table.js';

export interface ReplayHierarchySettings extends TableShape {
  readonly hierarchy: HierarchySettings;
  readonly tlb: TlbShape;
  readonly fetchTlb: TlbShape | undefined;
  /** Whether the caches see the trace's own addresses, as in a cache simulator. */
  readonly virtual: boolean;
}

/** A first-level TLB, and each frame's latest reference through it. A repeated fetch changes only the latter. */
interface Side {
  readonly tlb: MachineTlb;
  readonly lastUses: Float64Array;
}

/** Sends a replay's references through the machine's own TLBs and caches. */
export class ReplayHierarchy {
  readonly hierarchy: Hierarchy;
  readonly table: TraceTable;
  /** Undefined unless fetches have a cache of their own, which data cannot change. */
  readonly repeats: RepeatedFetches | undefined;
  fetches = 0;
  private readonly data: Side;
  private readonly fetch: Side;
  /** For each frame, the two words of the address at which the caches see it. */
  private readonly bases: Int32Array;
  private readonly miss = new Miss();

  constructor(
    private readonly settings: ReplayHierarchySettings,
    private readonly ids: PageIds,
  ) {
    const sideOf = (shape: TlbShape): Side => {
      const lastUses = new Float64Array(settings.frames);
      return { lastUses, tlb: new MachineTlb(shape, ids, lastUses) };
    };
    this.hierarchy = new Hierarchy(settings.hierarchy);
    this.table = new TraceTable(settings, ids);
    this.data = sideOf(settings.tlb);
    this.fetch = settings.fetchTlb ? sideOf(settings.fetchTlb) : this.data;
    this.bases = new Int32Array(2 * settings.frames);
    const { forFetch, lineShift } = this.hierarchy.caches;
    this.repeats = forFetch?.level === Level.L1 ? new RepeatedFetches(lineShift) : undefined;
  }

  /** Returns whether the first TLB hit. */
  reference(frame: number, page: number, write: boolean, detail: number, now: number): boolean {
    const { hierarchy, bases } = this;
    const access = isFetch(detail) ? Access.Fetch : write ? Access.Write : Access.Read;
    const { tlb, lastUses } = access === Access.Fetch ? this.fetch : this.data;
    if (access === Access.Fetch) this.fetches++;
    lastUses[frame] = now;
    const hit = tlb.lookUp(frame, page, now);
    if (!hit) this.refill(frame, page, access);
    else if (access === Access.Fetch) this.repeats?.remember(frame, page, detail);
    hierarchy.tally.accesses[
      hierarchy.caches.access(bases[2 * frame] | offsetOf(detail), bases[2 * frame + 1], access)
    ]++;
    return hit;
  }

  /** The latest fetch, from this frame, was repeated so many times up to the time `now`. */
  fetchAgain(frame: number, count: number, now: number): void {
    const { caches, tally } = this.hierarchy;
    this.fetches += count;
    this.fetch.lastUses[frame] = now;
    if (caches.forFetch) caches.forFetch.accesses += count;
    tally.accesses[Level.L1] += count;
  }

  load(frame: number, page: number): void {
    const { pageSize, virtual } = this.settings;
    const [low, high] = virtual ? [this.ids.lowWord(page), this.ids.highWord(page)] : [frame, 0];
    const shift = 31 - Math.clz32(pageSize);
    this.bases[2 * frame] = low << shift;
    this.bases[2 * frame + 1] = (high << shift) | (shift > 0 ? low >>> (32 - shift) : 0);
    this.table.load(frame, page);
  }

  /** The frame is about to get another page. */
  evict(frame: number): void {
    const { pageSize, virtual } = this.settings;
    if (!virtual) this.hierarchy.caches.invalidate(frame * pageSize, pageSize);
  }

  /** Takes a page out of every TLB. */
  invalidate(frame: number, page: number): void {
    this.repeats?.forget();
    this.data.tlb.invalidate(frame);
    this.fetch.tlb.invalidate(frame);
    this.hierarchy.invalidate(this.secondSetOf(page), page);
  }

  /** A page's id is unique, so it serves as the address space in the second TLB's tag. */
  private refill(frame: number, page: number, access: Access): void {
    const { hierarchy, miss } = this;
    const set = this.secondSetOf(page);
    this.repeats?.forget();
    if (hierarchy.lookUp(miss, set, page, access)) {
      hierarchy.walk(miss, this.table.walk(frame, page), 0);
      hierarchy.fill(set, page);
    }
    hierarchy.tally.addMiss(miss);
  }

  private secondSetOf(page: number): number {
    return this.ids.modulo(page, this.hierarchy.secondTlb?.sets ?? 1);
  }
}
