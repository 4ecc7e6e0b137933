import { hex } from '../common/format.js';
import type { PhysicalMemory } from './memory.js';

/** Physical addresses from `start` up to, but not including, `end`. */
export class Span {
  start = 0;
  end = 0;

  overlaps(start: number, end: number): boolean {
    return start < this.end && end > this.start;
  }
}

interface DeviceRegister {
  read?: () => number;
  write?: (value: number) => void;
}

/** Routes a physical address to memory or to a device's register. */
export class Bus {
  readonly devices = new Span();
  /** Memory that a transfer is using, and that the CPU must leave alone. */
  readonly dma = new Span();
  /** Told when memory stops being plain, since the fast path must stop using it. */
  onGuard: (start: number, end: number) => void = () => {};
  private readonly readers: DeviceRegister['read'][] = [];
  private readonly writers: DeviceRegister['write'][] = [];

  /** `misuse` is told, in a sentence, when software breaks a device's rules. */
  constructor(
    private readonly memory: PhysicalMemory,
    devicesStart: number,
    devicesEnd: number,
    readonly misuse: (cause: string) => void,
  ) {
    this.devices.start = devicesStart;
    this.devices.end = devicesEnd;
  }

  /** One address may be a register for reading, and another one for writing. */
  attach(address: number, { read, write }: DeviceRegister): void {
    const index = (address - this.devices.start) >> 2;
    if (read) this.readers[index] = read;
    if (write) this.writers[index] = write;
  }

  guardDma(start: number, end: number): void {
    this.dma.start = start;
    this.dma.end = end;
    this.onGuard(start, end);
  }

  /** Whether a range is memory that may be used without the bus seeing it. */
  isPlain(start: number, end: number): boolean {
    return !this.devices.overlaps(start, end) && !this.dma.overlaps(start, end);
  }

  read(address: number): number {
    if (!this.devices.overlaps(address, address + 4)) {
      this.checkDma(address);
      return this.memory.words[address >> 2];
    }
    const read = this.readers[(address - this.devices.start) >> 2];
    if (!read) this.misuse(`there is no device register to read at ${hex(address)}`);
    return read?.() ?? 0;
  }

  write(address: number, value: number): void {
    if (!this.devices.overlaps(address, address + 4)) {
      this.checkDma(address);
      this.memory.words[address >> 2] = value;
      this.memory.changed(address, address + 4);
      return;
    }
    const write = this.writers[(address - this.devices.start) >> 2];
    if (write) write(value);
    else this.misuse(`there is no device register to write at ${hex(address)}`);
  }

  private checkDma(address: number): void {
    if (this.dma.overlaps(address, address + 4)) {
      this.misuse(`the word at ${hex(address)} was used while the disk was transferring it`);
    }
  }
}
