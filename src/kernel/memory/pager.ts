import { Entry } from '../../../isa/page-table-entry.js';
import { invariant } from '../../common/errors.js';
import type { Machine } from '../../hardware/machine.js';
import { NO_PAGE } from '../../policies/policy.js';
import type { DiskDriver } from '../disk/driver.js';
import type { Events } from '../events.js';
import { FreeFrames } from './free-frames.js';
import type { PagePool } from './page-pool.js';
import type { PageTableEntries } from './page-table.js';
import type { Frame, Owner, Page, PageCache, PageIn, PageRequest } from './page.js';
import { FrameState } from './page.js';
import type { ReferenceTracker } from './reference-tracker.js';
import type { ResidentSet } from './resident-set.js';

export interface PagerParts {
  readonly machine: Machine;
  readonly events: Events;
  readonly driver: DiskDriver<PageRequest>;
  readonly pool: PagePool;
  readonly entries: PageTableEntries;
  readonly references: ReferenceTracker;
  /** For each frame, the page that it holds or is reserved for. */
  readonly frameTable: (Frame | undefined)[];
  /** Whatever ends a wait adds the pid to this queue. */
  readonly woken: number[];
}

/** The single steps that move a page into a frame and out of it. fault.ts puts them in order. */
export class Pager {
  readonly freeFrames: FreeFrames;
  /** The pids of those who found every frame pinned or under DMA. They try again after each step of the kernel. */
  readonly awaitingFrame: number[] = [];
  evictions = 0;
  writeBacks = 0;
  pagesReadAhead = 0;
  /** The frame that a page took last. */
  latestLoad: Frame | undefined = undefined;
  private evictedUnused = 0;
  private loads = 0;

  constructor(private readonly parts: PagerParts) {
    this.freeFrames = new FreeFrames(parts.machine.memory.frames);
  }

  /** Asks a set's policy which page must make way for `incoming`. The page daemon has none. */
  chooseVictim(set: ResidentSet, incoming: Page | undefined, pid: number): Frame {
    const { events, references } = this.parts;
    if (references.usesStamps) references.readStamps();
    let reason = '';
    if (events.emit) set.explain = (given) => (reason = String(given));
    const index = set.policy.victim(incoming ? incoming.id : NO_PAGE);
    set.explain = undefined;
    const victim = set.frames[index];
    invariant(victim?.evictable, 'a victim is present and not pinned');
    events.emit?.({
      type: 'victim',
      pid,
      frame: victim.number,
      page: set.name(index),
      modified: set.modified(index),
      reason,
      byDaemon: !incoming,
    });
    this.evictions++;
    return victim;
  }

  /** Takes a present page away from all who map it: P becomes 0, and the TLB forgets it. The bytes stay. */
  evict(frame: Frame): void {
    const { entries, events, frameTable } = this.parts;
    const { owner, page } = frame;
    entries.collectBits(page);
    if (frame.readAheadAt >= 0 && this.isUnused(frame)) this.evictedUnused++;
    owner.set.remove(frame);
    owner.resident--;
    events.emit?.({ type: 'resident', pid: owner.pid, pages: owner.resident });
    frameTable[frame.number] = undefined;
    frame.state = FrameState.PagingOut;
    owner.set.updateEvictable(frame);
    entries.updateEntries(page);
  }

  /** Queues a write of a page to its file or to swap, unless one is queued already. `pageIn` waits for it. */
  writeBack(frame: Frame, pageIn: PageIn | undefined): void {
    const { driver, entries, pool, machine } = this.parts;
    const { page, write } = frame;
    const forFault = pageIn?.forFault ?? false;
    const waitingSince = machine.clock.now;
    if (pageIn) pageIn.writesLeft++;
    if (write) {
      Object.assign(write, { pageIn, forFault, waitingSince });
      return driver.hurry(write);
    }
    if (!page.inSwap) pool.assignSector(page);
    // M is cleared before the write, so that a store while it is under way sets M again.
    frame.modified = false;
    entries.updateEntries(page);
    const { pid } = pageIn?.owner ?? frame.owner;
    frame.write = { pid, write: true, sector: page.sector, frames: [frame], pageIn, forFault, waitingSince };
    if (frame.state === FrameState.PagingOut) driver.queue.push(frame.write);
    else driver.background.push(frame.write);
    this.writeBacks++;
  }

  /** An evicted page is safe on disk, and leaves its frame. The frame goes to `pageIn`, or else to the free ones. */
  freeFrame({ page, number, waiters }: Frame, pageIn: PageIn | undefined): void {
    page.frame = undefined;
    if (!pageIn) this.freeFrames.giveEmpty(number);
    while (waiters.length > 0) this.parts.woken.push(waiters.shift() as number);
    if (!page.mappings) this.freeIfUnreachable(page);
  }

  /** Reserves the victim's frame, or with no victim a free one, for a page of a page-in. */
  reserveFrame(pageIn: PageIn, page: Page, victim: Frame | undefined): Frame {
    const { events, frameTable, pool } = this.parts;
    const { owner } = pageIn;
    const number = victim ? victim.number : this.freeFrames.take();
    const frame: Frame = {
      number,
      page,
      owner,
      loadOrder: ++this.loads,
      state: FrameState.PagingIn,
      evictable: false,
      used: true,
      modified: false,
      write: undefined,
      waiters: [],
      index: 0,
      nextUse: Infinity,
      fresh: true,
      readAheadAt: -1,
    };
    pageIn.frames.push((page.frame = this.latestLoad = frameTable[number] = frame));
    owner.set.add(frame);
    events.emit?.({ type: 'frame', pid: owner.pid, frame: number, page: pool.nameOf(page), free: !victim });
    owner.resident++;
    events.emit?.({ type: 'resident', pid: owner.pid, pages: owner.resident });
    return frame;
  }

  /** Undoes `evict` for a page that is still in its frame. The policy sees it as newly loaded. */
  restore(frame: Frame, owner: Owner): void {
    const { events, frameTable } = this.parts;
    frame.owner = owner;
    frame.loadOrder = ++this.loads;
    frame.used = frame.fresh = true;
    frame.nextUse = Infinity;
    frame.readAheadAt = -1;
    this.latestLoad = frameTable[frame.number] = frame;
    owner.set.add(frame);
    owner.resident++;
    events.emit?.({ type: 'resident', pid: owner.pid, pages: owner.resident });
    this.markPresent([frame]);
  }

  /** Queues the read of a page-in's page, and of any neighbours that come with it. */
  readPage({ owner: { pid }, frames, forFault }: PageIn): void {
    const { sector } = frames[0].page;
    const waitingSince = this.parts.machine.clock.now;
    this.parts.driver.queue.push({
      pid,
      write: false,
      sector,
      frames,
      pageIn: undefined,
      forFault,
      waitingSince,
    });
  }

  /** Fills a frame that needs no read: with zeros, or with the page-in's copy. The page is then present. */
  fillFrame({ frames, copy }: PageIn): void {
    this.parts.machine.memory.fillFrame(frames[0].number, copy);
    frames[0].modified = copy !== undefined;
    this.markPresent(frames);
  }

  /** The bytes are in their frames. P becomes 1 for all who map the pages, and those who waited are woken. */
  markPresent(frames: readonly Frame[]): void {
    const { machine, entries, woken } = this.parts;
    for (const frame of frames) {
      frame.state = FrameState.Present;
      frame.owner.set.updateEvictable(frame);
      if (frame.readAheadAt >= 0) {
        machine.mmu.touch(frame.number);
        frame.readAheadAt = machine.mmu.latestUse;
        this.pagesReadAhead++;
      }
      entries.updateEntries(frame.page);
      while (frame.waiters.length > 0) woken.push(frame.waiters.shift() as number);
      if (!frame.page.mappings) this.freeIfUnreachable(frame.page);
    }
  }

  /** Writes a modified page in the background, while its process goes on using it. */
  clean(frame: Frame): void {
    const { entries } = this.parts;
    if (frame.state !== FrameState.Present || frame.write || !entries.hasBit(frame, Entry.Modified)) return;
    entries.collectBits(frame.page);
    this.writeBack(frame, undefined);
  }

  /** Evicts a page and, once it is safe on disk, gives its frame to `pageIn` or to the free ones. */
  pageOut(frame: Frame, pageIn?: PageIn): void {
    this.evict(frame);
    if (frame.modified || frame.write) this.writeBack(frame, pageIn);
    else this.freeFrame(frame, pageIn);
  }

  /** Evicts a page because its whole process is leaving memory. */
  swapOut(frame: Frame): void {
    this.evictions++;
    this.pageOut(frame);
  }

  /** A region or an open file has finished with a cache. */
  releaseCache(cache: PageCache): void {
    if (cache.removeUser()) for (const page of [...cache.pages.values()]) this.freeIfUnreachable(page);
  }

  /** A file's changes are written first. A page under DMA is left alone until its transfer ends. */
  freeIfUnreachable(page: Page): void {
    const { cache, frame } = page;
    if (page.mappings || page.pins > 0 || (cache && cache.users > 0)) return;
    if (!frame) return this.parts.pool.free(page);
    if (!cache?.backing) frame.modified = false;
    if (frame.state === FrameState.Present) return this.pageOut(frame);
    if (frame.state !== FrameState.Free) return;
    this.freeFrames.dequeue(frame);
    this.freeFrame(frame, undefined);
  }

  /** Pages read ahead of need that left, or are still there, without a reference. */
  get pagesUnused(): number {
    const unused = this.parts.frameTable.filter((frame) => frame && this.isUnused(frame));
    return this.evictedUnused + unused.length;
  }

  private isUnused({ readAheadAt, number, state }: Frame): boolean {
    return (
      readAheadAt >= 0 &&
      state === FrameState.Present &&
      this.parts.machine.mmu.lastUse(number) <= readAheadAt
    );
  }
}
