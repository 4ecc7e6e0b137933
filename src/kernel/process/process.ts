import type { Signal, SystemCallName } from '../../../isa/system-calls.js';
import type { Access } from '../../../isa/traps.js';
import { TextBuilder } from '../../common/text-builder.js';
import { ZERO_CYCLES } from '../../hardware/clock.js';
import { emptyContext } from '../../hardware/cpu/cpu.js';
import type { ReducedFuture } from '../../policies/support/reduced-future.js';
import type { Program } from '../../toolchain/program.js';
import type { FaultKind, ProcessRecord, ProcessState } from '../events.js';
import type { OpenFile } from '../files/file-system.js';
import { AddressSpace, type SpaceParts } from '../memory/address-space.js';
import type { Mapping, Page } from '../memory/page.js';
import type { Pinner } from '../memory/pin-quota.js';
import type { Referrer } from '../memory/reference-tracker.js';
import type { ResidentSet } from '../memory/resident-set.js';
import type { WorkingSet } from '../memory/working-set.js';
import { FRAMES_PER_INSTRUCTION } from '../settings.js';
import { Usage } from './usage.js';

/** A page fault that has begun. It keeps what the handler has found, since the handler runs again after each wait. */
export interface Fault {
  readonly address: number;
  readonly access: Access;
  /** When the attempt that failed began. */
  readonly startedAt: number;
  /** Whether the reference missed the TLB. */
  readonly missed: boolean;
  /** Whether the page was present, so that it was R or W that stopped the reference. */
  readonly present: boolean;
  // The handler fills in the rest. They are there from the start, because V8 is faster if all faults have one shape.
  mapping: Mapping | undefined;
  kind: FaultKind | undefined;
  /** For copy-on-write, the bytes to copy. */
  copy: Uint8Array | undefined;
}

/** A system call that has begun. It is run again, from `done`, after each wait. */
export interface Call {
  readonly name: SystemCallName;
  done: number;
  /** The bytes that it has read from the process so far, one character each. */
  input: string;
}

/** How a child ended. */
export interface Ending {
  /** Its exit code, or -1 if it was killed. */
  readonly status: number;
  readonly signal: Signal;
  /** Its own, and that of the children that it waited for. */
  readonly usage: Usage;
}

export class Process implements Pinner, Referrer {
  readonly record: ProcessRecord;
  state: ProcessState = 'blocked';
  /** Its registers, while another process has the CPU. */
  readonly context = emptyContext();
  space: AddressSpace;
  descriptors: (OpenFile | undefined)[] = [];
  /** For each child not yet joined: how it ended, or undefined while it lives. */
  readonly children = new Map<number, Ending | undefined>();
  /** Each ends with a zero, one character a byte. Undefined if they are those that its program came with. */
  arguments: string | undefined = undefined;
  readonly usage = new Usage();
  /** Of the children that it has waited for. */
  readonly childrenUsage = new Usage();
  /** The pid of the first process that it descends from. */
  readonly family: number;
  wasRefusedFork = false;

  // What it is in the middle of.
  fault: Fault | undefined = undefined;
  call: Call | undefined = undefined;
  /** The page of a file that `read` or `write` waits for. That is no fault of the process. */
  filePage: Page | undefined = undefined;
  /** The pages read ahead that it waits for. */
  readonly awaited: Page[] = [];
  /** Whether its next instruction has faulted and not yet retired. */
  restarting = false;
  mayPin = false;
  readonly pinned: Page[] = [];
  /** The instruction that last trapped. */
  instructionAddress = 0;

  // Its time, in cycles.
  virtualTime = ZERO_CYCLES;
  stallCycles = ZERO_CYCLES;
  quantumLeft = ZERO_CYCLES;
  untilSample = Infinity;
  /** The virtual time of its latest fault. */
  lastFault = 0;

  // Its use of memory.
  resident = 0;
  /** Whether it has a place in memory. Without one it is suspended when its instruction is done. */
  admitted = false;
  /** The frames that it needs, by the allocation rule's estimate. */
  demand = FRAMES_PER_INSTRUCTION;
  workingSet: WorkingSet | undefined = undefined;
  future: ReducedFuture | undefined = undefined;
  references = 0;
  repeats = 0;

  constructor(
    readonly pid: number,
    public program: Program,
    public parent: Process | undefined,
    readonly set: ResidentSet,
    spaceParts: SpaceParts,
    asid: number,
  ) {
    this.record = {
      pid,
      parent: parent?.pid ?? 0,
      name: program.name,
      status: 'running',
      exitCode: null,
      reason: null,
      output: new TextBuilder(),
      instructions: 0,
      faults: 0,
    };
    this.family = parent?.family ?? pid;
    this.space = new AddressSpace(spaceParts, this, asid);
  }

  openFile(descriptor: number): OpenFile | undefined {
    return descriptor >= 0 ? this.descriptors.at(descriptor) : undefined;
  }

  get freeDescriptor(): number {
    let descriptor = 0;
    while (this.descriptors[descriptor]) descriptor++;
    return descriptor;
  }

  /** Forgets a child that has ended, and returns how. Undefined if it still lives. */
  reap(pid: number): Ending | undefined {
    const ending = this.children.get(pid);
    if (!ending) return undefined;
    this.children.delete(pid);
    this.childrenUsage.add(ending.usage);
    return ending;
  }

  get ended(): boolean {
    return this.state === 'ended';
  }
}
