// A page fault, in its ten steps. The hardware does the first two and the last three: see `Mmu.translate`.
// U and M are a page's used and modified bits, and P is its present bit.
import { Protection } from '../../isa/system-calls.js';
import { Access } from '../../isa/traps.js';
import { invariant } from '../common/errors.js';
import { ZERO_CYCLES } from '../hardware/clock.js';
import type { Allocator } from './allocation/allocator.js';
import type { LoadControl } from './allocation/load-control.js';
import type { PageDaemon } from './allocation/page-daemon.js';
import type { ReadAhead } from './allocation/read-ahead.js';
import { NO_SECTOR } from './disk/disk-space.js';
import { FAULT_KINDS, type FaultKind } from './events.js';
import type { Memory } from './memory/memory.js';
import type { Frame, Mapping, Page, PageIn, PageRequest } from './memory/page.js';
import { FrameState, isReclaimable } from './memory/page.js';
import { describeBadAccess } from './process/exceptions.js';
import type { Fault, Process } from './process/process.js';

/** The main loop then lets the process run, blocks it until it is woken, or kills it. */
export type Outcome = 'done' | 'waiting' | { readonly killed: string };

export class FaultHandler {
  readonly counts = Object.fromEntries(FAULT_KINDS.map((kind) => [kind, 0])) as Record<FaultKind, number>;
  stallCycles = ZERO_CYCLES;
  /** The faults that found no free frame, and evicted a page for themselves. */
  directReclaims = 0;

  constructor(
    private readonly parts: Pick<
      Memory,
      'machine' | 'settings' | 'events' | 'pool' | 'entries' | 'pager' | 'pins'
    >,
    private readonly allocator: Allocator,
    private readonly readAhead: ReadAhead,
    /** Undefined when no option makes it care about faults. */
    private readonly loadControl: LoadControl | undefined,
    private readonly daemon: PageDaemon | undefined,
  ) {}

  /**
   * Goes as far as it can without waiting. When the process is woken, it runs again from the top and
   * assumes nothing about what other processes did meanwhile.
   */
  handleFault(process: Process, fault: Fault): Outcome {
    const { events, pager, pins, pool, settings, machine } = this.parts;
    const { pid } = process;
    // 1. The TLB missed.  2. The walk found P = 0, or the entry forbids the access.
    // 3. The CPU trapped. Check the address, pin the page, and see what kind of fault it is.
    const mapping = fault.mapping ?? this.checkAddress(process, fault);
    if (typeof mapping === 'string')
      return { killed: describeBadAccess(process.space, fault, mapping, machine.cpu) };
    if (!fault.kind) {
      const kind = classify(process, fault, mapping);
      if (!(kind === 'soft' && fault.present) && !pins.pin(process, mapping.page)) return 'waiting';
      if (kind === 'copyOnWrite' && !this.unshare(process, fault, mapping))
        return { killed: describeBadAccess(process.space, fault, pool.swapIsFull, machine.cpu) };
      this.counts[(fault.kind = kind)]++;
      process.record.faults++;
      if (kind === 'file' || kind === 'swap') process.usage.majorFaults++;
      else process.usage.minorFaults++;
      events.emit?.({ type: 'classified', pid, kind });
      if (kind !== 'soft' && kind !== 'reclaimed') this.loadControl?.onFault(process, mapping.page);
    }

    // 4. Find a frame, and start to fill it. After a soft, shared or reclaimed fault the page has one already.
    const { page } = mapping;
    if (!page.frame) {
      if (fault.kind === 'copyOnWrite') this.copyOnWriteFault(process, page, fault.copy);
      else if (fault.kind === 'zeroFill') this.zeroFillFault(process, page);
      else this.diskFault(process, mapping);
    } else if (fault.kind === 'reclaimed') this.reclaimedFault(process, page.frame);

    // 5. The disk interrupts.  6. The page is marked present. Both are in `handleDiskInterrupt`, below.
    if (!page.frame || page.frame.state !== FrameState.Present) {
      const waiters = page.frame ? page.frame.waiters : pager.awaitingFrame;
      waiters.push(pid);
      return 'waiting';
    }

    // 7. The process resumes at the same instruction.  8. The TLB misses.  9. The walk succeeds.  10. It retires.
    if (settings.emulateBits) this.softFault(fault, mapping, page.frame);
    const stall = machine.clock.now - fault.startedAt;
    this.stallCycles += stall;
    process.stallCycles += stall;
    process.usage.peakPages = Math.max(process.usage.peakPages, process.resident);
    events.emit?.({ type: 'present', pid, page: pool.nameOf(page), frame: page.frame.number, stall });
    return 'done';
  }

  /** Step 4. Takes a free frame, or else a victim's. Undefined if every frame is pinned or under DMA. */
  private findFrame(process: Process, page: Page, copy?: Uint8Array): PageIn | undefined {
    const { pager, events } = this.parts;
    // The page-in is the record of this page's arrival. `writesLeft` counts the write-backs that it waits for.
    const pageIn: PageIn = { owner: process, frames: [], forFault: true, writesLeft: 0, copy };
    // The donor is the resident set that must give up a frame. Under a local allocation, the shares decide.
    let donor = pager.freeFrames.count > 0 ? undefined : process.set;
    if (this.allocator.isLocal) donor = this.allocator.donorFor(process);
    if (donor?.evictable === 0) return undefined;
    if (donor && this.daemon?.takesOver(donor, process.pid)) donor = undefined;
    if (donor && this.daemon) events.emit?.({ type: 'directReclaim', pid: process.pid });

    const victim = donor && pager.chooseVictim(donor, page, process.pid);
    if (victim) {
      this.directReclaims++;
      pager.evict(victim);
      // A modified victim first goes to swap or to its file, unless that write is under way already.
      // `writeBack` clears M, and `handleDiskInterrupt` goes on when the write has ended.
      if (victim.modified || victim.write) pager.writeBack(victim, pageIn);
      else pager.freeFrame(victim, pageIn);
    }
    pager.reserveFrame(pageIn, page, victim);
    return pageIn;
  }

  /** Steps 5 and 6. A read has brought pages in, or a victim's write has ended and its frame can be filled. */
  handleDiskInterrupt({ write: wasWrite, frames, pageIn }: PageRequest): void {
    const { pager } = this.parts;
    if (!wasWrite) return pager.markPresent(frames);

    const victim = frames[0];
    victim.write = undefined;
    if (pageIn) pageIn.writesLeft--;
    // Some policies write a page early, while it is still in use, and a fault can reclaim one. That page keeps its frame.
    if (victim.state === FrameState.Present) return;
    // If it was stored to during that early write, and then evicted, the disk's copy is old: write it again.
    if (victim.modified) return pager.writeBack(victim, pageIn);
    if (victim.state === FrameState.Cleaning) return this.daemon?.onCleaned(victim);

    // The victim is safe on disk, so it gives up its frame to the new page that has reserved it.
    pager.freeFrame(victim, pageIn);
    if (pageIn?.writesLeft !== 0) return;
    if (pageIn.frames[0].page.sector === NO_SECTOR) pager.fillFrame(pageIn);
    else pager.readPage(pageIn);
  }

  /** The page is in a file or in swap. With `--cluster`, its neighbours come in the same read. */
  private diskFault(process: Process, mapping: Mapping): void {
    const { pager, settings } = this.parts;
    const neighbours = settings.cluster > 1 ? this.readAhead.neighboursOf(process, mapping) : undefined;
    const pageIn = this.findFrame(process, mapping.page);
    if (pageIn && neighbours) this.readAhead.addPages(process, pageIn, neighbours);
    if (pageIn?.writesLeft === 0) pager.readPage(pageIn);
  }

  /** The page has never been written out, so it is all zeros and needs no read. */
  private zeroFillFault(process: Process, page: Page): void {
    const pageIn = this.findFrame(process, page);
    if (pageIn?.writesLeft === 0) this.parts.pager.fillFrame(pageIn);
  }

  /** The process's new page starts as a copy of the one that it shared. */
  private copyOnWriteFault(process: Process, page: Page, copy: Uint8Array | undefined): void {
    const pageIn = this.findFrame(process, page, copy);
    if (pageIn?.writesLeft === 0) this.parts.pager.fillFrame(pageIn);
  }

  /** The page daemon evicted the page, but it is still in its frame. */
  private reclaimedFault(process: Process, frame: Frame): void {
    this.daemon?.reclaim(process, frame);
    // Load control hears only now, because a process that it swaps in could have taken this very frame.
    this.loadControl?.onFault(process, frame.page);
  }

  /** With `--emulate-bits` the hardware sets neither U nor M, so a fault is how the kernel learns of them. */
  private softFault({ access }: Fault, mapping: Mapping, frame: Frame): void {
    frame.used = true;
    if (access === Access.Write && !mapping.copyOnWrite) frame.modified = true;
    this.parts.entries.updateEntries(frame.page);
  }

  /** Step 3. The address's mapping, or the reason why the process may not use it. */
  private checkAddress(process: Process, fault: Fault): Mapping | string {
    const { events, settings } = this.parts;
    const { pid, space, instructionAddress: pc } = process;
    const { address, access, missed, present } = fault;
    const mapping = space.mappings.get(address >>> space.pageShift) ?? space.map(address >>> space.pageShift);
    if (typeof mapping === 'string') return mapping;
    if (access === Access.Write && !(mapping.protection & Protection.Write)) return 'which is read-only';
    if (access !== Access.Write && !(mapping.protection & Protection.Read)) return 'which is not readable';
    events.emit?.({ type: 'fault', pid, address, access, pc, missed, present, inCall: !!process.call });
    events.spend(pid, 'fault', settings.costs.fault);
    return (fault.mapping = mapping);
  }

  /** Gives a mapping a page of its own, unless swap is full. The bytes are taken now, so the original may be the victim. */
  private unshare(process: Process, fault: Fault, mapping: Mapping): boolean {
    const { pool, entries, pins, machine } = this.parts;
    const original = mapping.page;
    const page = pool.create(NO_SECTOR, mapping.number);
    if (!page) return false;
    invariant(original.frame, 'a page is copied only when it is present');
    fault.copy = machine.memory.frame(original.frame.number).slice();
    entries.detach(mapping);
    mapping.page = page;
    entries.attach(mapping);
    pins.pin(process, page);
    pins.unpin(process, original);
    return true;
  }
}

function classify(process: Process, { access, present }: Fault, { page, copyOnWrite }: Mapping): FaultKind {
  const { frame } = page;
  if (!frame || frame.state === FrameState.PagingOut)
    return page.sector === NO_SECTOR ? 'zeroFill' : page.inSwap ? 'swap' : 'file';
  if (isReclaimable(frame)) return 'reclaimed';
  const inMemory = frame.state === FrameState.Present;
  if (inMemory && access === Access.Write && copyOnWrite) return 'copyOnWrite';
  return (inMemory && present) || frame.owner === process ? 'soft' : 'shared';
}
