import { FAILURE, systemCallName, type SystemCallName } from '../../isa/system-calls.js';
import { Trap } from '../../isa/traps.js';
import { invariant } from '../common/errors.js';
import type { Engine } from '../hardware/cpu/cpu.js';
import { retiresFirst } from '../hardware/cpu/system-instructions.js';
import type { Machine } from '../hardware/machine.js';
import type { ReducedFuture } from '../policies/support/reduced-future.js';
import { Allocator } from './allocation/allocator.js';
import { LoadControl } from './allocation/load-control.js';
import { PageDaemon } from './allocation/page-daemon.js';
import { ReadAhead } from './allocation/read-ahead.js';
import type { AllocationRule } from './allocation/rules.js';
import { MAX_ATTEMPTS } from './disk/driver.js';
import type { Events } from './events.js';
import { FaultHandler } from './fault.js';
import { Console } from './files/console.js';
import { FileSystem } from './files/file-system.js';
import { Lifecycle } from './lifecycle.js';
import { createMemory, type Memory } from './memory/memory.js';
import { describeException, signalOf } from './process/exceptions.js';
import { Loader } from './process/loader.js';
import type { Call, Process } from './process/process.js';
import { Scheduler } from './process/scheduler.js';
import { Sleepers } from './process/sleepers.js';
import type { KernelSettings } from './settings.js';
import { AGAIN, GONE, INPUT, isFault, type SystemCall } from './system-calls/call.js';
import { descriptorCalls } from './system-calls/descriptor-calls.js';
import { fileCalls } from './system-calls/file-calls.js';
import { measuringCalls } from './system-calls/measuring-calls.js';
import { memoryCalls } from './system-calls/memory-calls.js';
import { processCalls } from './system-calls/process-calls.js';
import { UserMemory } from './system-calls/user-memory.js';

/** `input` means that time stands still until the console is supplied with more. */
export type Progress = 'running' | 'input' | 'finished';

/** Wires the kernel's parts together, and runs its main loop. It runs on the host, and charges the machine for its time. */
export class Kernel {
  readonly pageSize: number;
  readonly pageShift: number;
  readonly events: Events = {
    emit: undefined,
    spend: (pid, work, cycles) => {
      this.events.emit?.({ type: 'work', pid, work, cycles });
      this.machine.clock.now += cycles;
      this.machine.ledger.kernel += cycles;
      const { loaded } = this.scheduler;
      const process = loaded?.pid === pid ? loaded : this.processes.live.get(pid);
      if (process) process.usage.kernelTime += cycles;
    },
  };
  readonly memory: Memory;
  readonly references: Memory['references'];
  readonly files: FileSystem;
  readonly console = new Console();
  readonly scheduler: Scheduler;
  readonly daemon: PageDaemon | undefined;
  readonly readAhead: ReadAhead;
  readonly loadControl: LoadControl;
  readonly faults: FaultHandler;
  readonly processes: Lifecycle;
  /** Things that the user should know, each said once. */
  readonly notices = new Set<string>();
  private readonly sleepers: Sleepers;
  private readonly systemCalls: Record<SystemCallName, SystemCall>;

  /** `futureOf` gives a process's references from an earlier pass, for a policy that needs them. */
  constructor(
    readonly machine: Machine,
    readonly engine: Engine,
    readonly settings: KernelSettings,
    rule: AllocationRule,
    readonly futureOf?: (pid: number) => ReducedFuture,
  ) {
    // From the bottom up: each part is given only parts that stand before it.
    const { events, console, notices } = this;
    const memory = (this.memory = createMemory(machine, settings, events));
    const { diskSpace, pager, pins } = memory;
    const files = (this.files = new FileSystem(machine.memory, diskSpace, pager));
    const loader = new Loader(diskSpace, files, settings);
    const scheduler = (this.scheduler = new Scheduler(machine, events, settings));
    const sleepers = (this.sleepers = new Sleepers(machine.clock));
    const allocator = new Allocator(rule, pager, machine.memory.frames, settings);
    const daemon = (this.daemon = settings.freeLow > 0 ? new PageDaemon(memory, allocator) : undefined);
    const readAhead = (this.readAhead = new ReadAhead(pager, pins, allocator, daemon, settings.cluster));
    const below = { ...memory, files, loader, scheduler, sleepers, allocator, readAhead };
    const loadControl = (this.loadControl = new LoadControl(below));
    const controlsLoad = settings.tracksWorkingSets || allocator.isLocal;
    this.faults = new FaultHandler(
      memory,
      allocator,
      readAhead,
      controlsLoad ? loadControl : undefined,
      daemon,
    );
    const processes = (this.processes = new Lifecycle({ ...below, loadControl, notices, futureOf }));
    const user = new UserMemory(machine, memory.entries, pins);
    this.systemCalls = {
      ...processCalls({ clock: machine.clock, settings, files, scheduler, processes, user }),
      ...measuringCalls(machine, settings),
      ...descriptorCalls(files, user),
      ...fileCalls({ ...below, console, user }),
      ...memoryCalls(below),
    };
    this.references = memory.references;
    this.pageSize = machine.memory.pageSize;
    this.pageShift = machine.mmu.pageShift;
    machine.cpu.print = (text) => scheduler.running && console.write(scheduler.running.record, text);
  }

  /**
   * Does the next thing: takes an interrupt, switches process, idles, or runs a process for at most
   * `limit` instructions. How a run is cut into steps changes none of its results.
   */
  step(limit: number): Progress {
    const { scheduler, loadControl } = this;
    const { driver, pager, woken } = this.memory;
    const { clock, interrupts, ledger } = this.machine;
    if (driver.broken) return 'finished';
    const process = scheduler.running ?? scheduler.ready.at(0);
    if (clock.now >= clock.deadline) {
      clock.ringDueAlarms();
      if (this.sleepers.queue.length > 0) this.processes.wakeSleepers();
      const request = interrupts.take() === Trap.Disk ? driver.onInterrupt() : undefined;
      if (request) this.faults.handleDiskInterrupt(request);
      else if (driver.broken) this.giveUp(`the disk failed ${MAX_ATTEMPTS} times in a row on one transfer`);
    } else if (!process) {
      if (!driver.current && this.sleepers.queue.length === 0) {
        invariant(this.processes.live.size === 0, 'some process can always go on');
        return 'finished';
      }
      ledger.idle += clock.deadline - clock.now;
      clock.now = clock.deadline;
    } else if (!process.admitted && isBetweenInstructions(process)) {
      loadControl.swapOut(process);
    } else if (process !== scheduler.running) {
      if (process !== scheduler.loaded) this.switchTo(process);
      scheduler.setState(process, 'running');
    } else if (process.call) {
      if (!this.continueCall(process, process.call)) return 'input';
    } else {
      this.run(process, limit);
    }

    if (loadControl.waiting.length > 0 && (process !== scheduler.running || !process)) loadControl.review();
    // Every process that was woken, or that still needs a frame, goes on with its fault or its wait.
    if (pager.awaitingFrame.length > 0) woken.unshift(...pager.awaitingFrame.splice(0));
    for (let pid = woken.shift(); pid !== undefined; pid = woken.shift()) {
      const waiter = this.processes.live.get(pid);
      if (waiter?.state === 'blocked') this.serve(waiter);
    }
    if (!driver.current) driver.start();
    if (this.daemon) {
      // It comes last, so that it works while the disk reads for a fault, and its writes go behind that read.
      this.daemon.run();
      if (!driver.current) driver.start();
    }
    return 'running';
  }

  /** Whether a process is next to execute an instruction, with no more for the kernel to do first. */
  get wouldRun(): boolean {
    const { running } = this.scheduler;
    const { now, deadline } = this.machine.clock;
    return (
      !!running && now < deadline && !running.call && (running.admitted || !isBetweenInstructions(running))
    );
  }

  /** Lets a process run until it traps, an event is due, or its time is up. */
  private run(process: Process, limit: number): void {
    const { cpu, mmu, clock, ledger, timer, interrupts } = this.machine;
    const { pid, set, restarting } = process;
    const { instructions, restart, misses } = ledger;
    const { printed } = cpu;
    const pc = cpu.pc >>> 0;
    const start = clock.now;
    const sharesCpu = this.processes.live.size > 1;

    // An instruction that faulted runs alone, so that its pages are unpinned as soon as it has retired.
    if (restarting) this.events.emit?.({ type: 'restart', pid, pc });
    timer.start(Math.min(set.untilTick, process.untilSample, sharesCpu ? process.quantumLeft : Infinity));
    this.references.numbers?.startRun();
    const trap = this.engine.run(restarting ? 1 : limit);
    this.references.numbers?.endRun();
    const wasted = ledger.restart - restart;
    const ran = clock.now - start - wasted;
    timer.stop(ran);

    process.record.instructions += ledger.instructions - instructions;
    process.virtualTime += ran;
    process.usage.userTime += ran + wasted;
    process.untilSample -= ran;
    set.untilTick -= ran;
    if (sharesCpu) process.quantumLeft -= ran;
    if (this.references.pending > 0) this.references.retire(process);

    if (restarting && (ledger.instructions > instructions || cpu.printed !== printed)) {
      if (cpu.printed === 0) this.events.emit?.({ type: 'retire', pid, pc, misses: ledger.misses - misses });
      process.restarting = false;
      this.memory.pins.unpin(process);
    }
    if (trap !== Trap.None) process.instructionAddress = (retiresFirst(trap) ? cpu.pc - 4 : cpu.pc) >>> 0;
    if (trap === Trap.PageInvalid || trap === Trap.Protection) {
      process.restarting = true;
      process.fault = {
        address: mmu.faultAddress,
        access: mmu.faultAccess,
        startedAt: clock.now - wasted,
        missed: mmu.faultMissed,
        present: trap === Trap.Protection,
        mapping: undefined,
        kind: undefined,
        copy: undefined,
      };
      this.serve(process);
    } else if (trap === Trap.SystemCall) {
      this.beginCall(process);
    } else if (trap !== Trap.None) {
      const word = process.space.peekWord(process.instructionAddress) ?? 0;
      this.processes.kill(
        process,
        describeException(cpu, trap, word, this.settings.addressBits),
        signalOf(trap),
      );
    }
    if (interrupts.anyPending && interrupts.take() === Trap.Timer) this.onTimer(process);
  }

  /** Takes a process's fault, or its wait for other pages, as far as it will go. */
  private serve(process: Process): void {
    const { fault } = process;
    const outcome = fault
      ? this.faults.handleFault(process, fault)
      : this.readAhead.mustWait(process)
        ? 'waiting'
        : 'done';
    if (outcome === 'waiting') return this.scheduler.setState(process, 'blocked');
    process.fault = undefined;
    if (outcome !== 'done') this.processes.kill(process, outcome.killed);
    else if (process.state === 'blocked') this.scheduler.setState(process, 'ready');
  }

  private beginCall(process: Process): void {
    const { cpu } = this.machine;
    const name = systemCallName(cpu.callNumber);
    this.events.spend(process.pid, 'call', this.settings.costs.call);
    if (!name) {
      this.notices.add('a system call with an unknown number failed');
      cpu.registers[1] = FAILURE;
      return;
    }
    this.events.emit?.({ type: 'call', pid: process.pid, name });
    this.continueCall(process, (process.call = { name, done: 0, input: '' }));
  }

  /** Runs the running process's call as far as it will go. Returns false if it must wait for console input. */
  private continueCall(process: Process, call: Call): boolean {
    const { registers } = this.machine.cpu;
    const outcome = this.systemCalls[call.name](process, registers.slice(1, 5), call);
    if (isFault(outcome)) {
      process.fault = outcome;
      this.serve(process);
    } else if (outcome !== AGAIN && outcome !== INPUT) {
      if (typeof outcome === 'number') registers[1] = outcome;
      else if (outcome !== GONE) registers.set(outcome, 1);
      process.call = undefined;
      this.memory.pins.unpin(process);
    }
    return outcome !== INPUT;
  }

  private switchTo(process: Process): void {
    const { references, scheduler } = this;
    if (scheduler.loaded) {
      if (process.workingSet) references.readStamps();
      this.events.emit?.({ type: 'switch', pid: process.pid });
      this.events.spend(process.pid, 'switch', this.settings.costs.switch);
    }
    references.current = process;
    scheduler.switchTo(process);
  }

  /** The timer is set only for what is wanted: a policy's tick, a working set's sample, or a quantum. */
  private onTimer(process: Process): void {
    const { set } = process;
    this.events.spend(process.pid, 'timer', this.settings.costs.timer);
    if (set.untilTick <= 0) {
      set.untilTick = this.settings.tick;
      set.policy.tick?.();
    }
    if (process.ended) return;
    if (process.untilSample <= 0) this.loadControl.sample(process);
    if (process.quantumLeft <= 0) {
      this.loadControl.review();
      this.scheduler.yield(process);
    }
  }

  private giveUp(reason: string): void {
    this.notices.add(reason);
    this.processes.killAll(reason);
  }

  /** A word of a live process wherever it is, in memory or on disk. Looking changes nothing. */
  peekWord(pid: number, address: number): number | undefined {
    const process = this.processes.live.get(pid);
    const copying = process?.fault?.mapping?.number === address >>> this.pageShift;
    return process?.space.peekWord(address, copying ? process.fault?.copy : undefined);
  }
}

/** A process that has lost its place in memory first finishes the instruction that it is in the middle of. */
const isBetweenInstructions = ({ restarting, mayPin }: Process): boolean => !restarting && !mayPin;
