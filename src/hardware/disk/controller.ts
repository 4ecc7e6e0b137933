import { Trap } from '../../../isa/traps.js';
import { hex } from '../../common/format.js';
import { ZERO_CYCLES, type Alarm } from '../clock.js';
import type { Core } from '../core.js';

export const enum DiskCommand {
  Read = 1,
  Write = 2,
}

export const enum DiskStatus {
  Busy = 0,
  Done = 1,
  TransientError = 5,
}

/** The physical addresses of the controller's registers. */
export interface DiskRegisters {
  readonly status: number;
  readonly command: number;
  readonly address: number;
  readonly sector: number;
  readonly count: number;
  /** Each address written here names the frame for one more sector. BLITZ's disk has no such register. */
  readonly scatter?: number;
}

/** Where the bytes are kept. A sector is one page, and moves as flipped bytes. */
export interface Medium {
  readonly sectors: number;
  /** Why this command cannot be carried out, if it cannot. */
  refuses?(command: DiskCommand): string | undefined;
  read(sector: number): Uint8Array | undefined;
  write(sector: number, content: Uint8Array): void;
}

/** How long a transfer takes, and whether it meets a transient error. */
export interface Mechanism {
  /** When the transfer will end. `failed` then says how. */
  start(command: DiskCommand, sector: number, count: number, now: number): number;
  readonly failed: boolean;
}

/** Does one DMA transfer at a time. The bytes move, and the interrupt comes, at its end. */
export class DiskController {
  reads = 0;
  writes = 0;
  failures = 0;
  interruptsRaised = 0;
  /** The cycles of the transfers that have ended. */
  busyCycles = ZERO_CYCLES;

  status = DiskStatus.Done;
  command = DiskCommand.Read;
  address = 0;
  sector = 0;
  count = 0;
  private scatter: number[] = [];
  private startedAt = 0;
  readonly alarm: Alarm;

  /** With `guardsMemory`, the CPU's use of memory under transfer is a misuse. */
  constructor(
    private readonly core: Core,
    readonly registers: DiskRegisters,
    private readonly medium: Medium,
    private readonly mechanism: Mechanism,
    private readonly guardsMemory: boolean,
  ) {
    const { bus, clock } = core;
    this.alarm = clock.addAlarm(() => this.finish());
    bus.attach(registers.status, { read: () => this.status });
    for (const name of ['address', 'sector', 'count'] as const)
      bus.attach(registers[name], { read: () => this[name] });
    for (const name of ['command', 'address', 'sector', 'count', 'scatter'] as const) {
      const address = registers[name];
      if (address !== undefined) bus.attach(address, { write: (value) => this.writeRegister(name, value) });
    }
  }

  private writeRegister(name: Exclude<keyof DiskRegisters, 'status'>, value: number): void {
    if (this.status === DiskStatus.Busy)
      this.core.bus.misuse(`the disk's ${name} register was written while it was busy`);
    else if (name === 'command') this.start(value);
    else if (name === 'address') this.address = value;
    else if (name === 'sector') this.sector = value;
    else if (name === 'count') this.count = value;
    else this.scatter.push(value);
  }

  private start(command: DiskCommand): void {
    const problem = this.medium.refuses?.(command) ?? this.problemWith(command);
    if (problem) return this.core.bus.misuse(problem);
    this.command = command;
    this.status = DiskStatus.Busy;
    this.startedAt = this.core.clock.now;
    this.core.clock.set(
      this.alarm,
      this.mechanism.start(command, this.sector, this.count, this.core.clock.now),
    );
    if (this.guardsMemory)
      this.core.bus.guardDma(this.address, this.address + this.count * this.core.memory.pageSize);
  }

  private problemWith(command: DiskCommand): string | undefined {
    const { address, sector, count, medium } = this;
    const { memory } = this.core;
    const end = address + (count - this.scatter.length) * memory.pageSize;
    if (command !== DiskCommand.Read && command !== DiskCommand.Write) {
      return `${String(command)} is not a disk command: 1 reads and 2 writes`;
    }
    if (address % memory.pageSize !== 0)
      return `the disk's memory address ${hex(address)} is not the start of a page`;
    if (count <= 0) return `the disk's sector count is ${count}, and must be positive`;
    if (address < 0 || end > memory.size || this.core.bus.devices.overlaps(address, end)) {
      return `the disk's buffer at ${hex(address)} runs outside memory or into the device registers`;
    }
    if (sector < 0 || sector + count > medium.sectors) {
      return `sectors ${sector} to ${sector + count - 1} are not all on the disk, which has ${medium.sectors}`;
    }
    return undefined;
  }

  /** Ends the transfer in progress. */
  finish(): void {
    const { failed } = this.mechanism;
    if (failed) this.failures++;
    else this.moveBytes();
    if (this.scatter.length > 0) this.scatter = [];
    this.status = failed ? DiskStatus.TransientError : DiskStatus.Done;
    this.busyCycles += this.alarm.due - this.startedAt;
    this.alarm.due = Infinity;
    if (this.guardsMemory) this.core.bus.guardDma(0, 0);
    this.interruptsRaised++;
    this.core.interrupts.raise(Trap.Disk);
  }

  private moveBytes(): void {
    const { medium, scatter, sector, count } = this;
    const { memory } = this.core;
    for (let i = 0; i < count; i++) {
      const frame =
        (i > 0 && i <= scatter.length ? scatter[i - 1] : this.address + i * memory.pageSize) /
        memory.pageSize;
      if (this.command === DiskCommand.Read) memory.fillFrame(frame, medium.read(sector + i));
      else medium.write(sector + i, memory.frame(frame));
    }
    if (this.command === DiskCommand.Read) this.reads++;
    else this.writes++;
  }
}
