import { ZERO_CYCLES } from '../../hardware/clock.js';
import { DiskCommand, DiskStatus } from '../../hardware/disk/controller.js';
import type { Machine } from '../../hardware/machine.js';
import type { Events } from '../events.js';

/** One transfer between neighbouring sectors and some frames. */
export interface DiskRequest {
  readonly pid: number;
  readonly write: boolean;
  readonly sector: number;
  readonly frames: readonly { readonly number: number }[];
  /** Whether a fault waits for it. */
  forFault: boolean;
  /** The cycle since which the fault has waited for it, and for no earlier transfer of its own. */
  waitingSince: number;
}

export const MAX_ATTEMPTS = 1000;

/** Queues requests, starts them through the controller's registers, and retries those that fail. */
export class DiskDriver<Request extends DiskRequest> {
  current: Request | undefined = undefined;
  readonly queue: Request[] = [];
  /** Writes that nobody waits for. They get the disk when it has nothing else to do. */
  readonly background: Request[] = [];
  /** Attempts, failed ones too, that faults waited for. */
  faultTransfers = 0;
  /** The time that faults waited while the disk did other work, and while it did theirs. */
  faultQueueCycles = ZERO_CYCLES;
  faultTransferCycles = ZERO_CYCLES;
  /** Set when one request has failed `MAX_ATTEMPTS` times. */
  broken = false;
  private failures = 0;
  private startedAt = 0;
  private headSector = 0;
  private direction = 1;

  constructor(
    private readonly machine: Machine,
    private readonly events: Events,
    private readonly elevator: boolean,
    private readonly pageNameOf: (request: Request) => string,
  ) {}

  /** Moves a background write to the queue, since someone now waits for it. */
  hurry(request: Request): void {
    const place = this.background.indexOf(request);
    if (place >= 0) this.queue.push(...this.background.splice(place, 1));
  }

  /** Gives an idle disk the request that has just failed, or else the next one, if there is one. */
  start(): void {
    const waiting = this.queue.length > 0 ? this.queue : this.background;
    if (waiting.length > 0) this.current ??= this.elevator ? this.takeNearest(waiting) : waiting.shift();
    if (!this.current) return;
    const { pid, write, sector, frames } = this.current;
    const { bus, memory, disk } = this.machine;
    const [frame, count] = [frames[0].number, frames.length];
    this.events.emit?.({
      type: 'transfer',
      pid,
      write,
      page: this.pageNameOf(this.current),
      frame,
      sector,
      count,
    });
    bus.write(disk.registers.address, frame * memory.pageSize);
    for (let i = 1; i < count; i++)
      bus.write(disk.registers.scatter ?? 0, frames[i].number * memory.pageSize);
    bus.write(disk.registers.sector, sector);
    bus.write(disk.registers.count, count);
    bus.write(disk.registers.command, write ? DiskCommand.Write : DiskCommand.Read);
    this.headSector = sector;
    this.startedAt = this.machine.clock.now;
  }

  /** Returns the request that has finished. One that has failed is started again. */
  onInterrupt(): Request | undefined {
    const { current, machine } = this;
    if (!current) return undefined;
    const failed = machine.bus.read(machine.disk.registers.status) !== DiskStatus.Done;
    this.events.emit?.({ type: 'interrupt', pid: current.pid, write: current.write, failed });

    if (current.forFault) {
      const { now } = machine.clock;
      // A fault may have begun to wait for a background write that was already under way.
      const from = Math.max(this.startedAt, current.waitingSince);
      this.faultTransfers++;
      this.faultQueueCycles += from - current.waitingSince;
      this.faultTransferCycles += now - from;
      current.waitingSince = now;
      // A cluster may wait for several victims' writes at once. That time counts only once.
      if (current.write)
        for (const other of this.queue) if (other.pid === current.pid) other.waitingSince = now;
    }

    if (!failed) {
      this.current = undefined;
      this.failures = 0;
      return current;
    }
    this.broken = ++this.failures === MAX_ATTEMPTS;
    if (!this.broken) this.start();
    return undefined;
  }

  /** The nearest request ahead of the head. With none ahead, the elevator turns round. */
  private takeNearest(waiting: Request[]): Request {
    let nearest = -1;
    let least = Infinity;
    for (let turns = 0; nearest < 0 && turns < 2; turns++) {
      if (turns > 0) this.direction = -this.direction;
      waiting.forEach(({ sector }, place) => {
        const distance = (sector - this.headSector) * this.direction;
        if (distance > 0 && distance < least) [nearest, least] = [place, distance];
      });
    }
    return waiting.splice(Math.max(0, nearest), 1)[0];
  }
}
