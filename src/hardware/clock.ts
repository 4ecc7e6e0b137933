/** A device's next event. `ring` must move `due`, to `Infinity` if there is no more to do. */
export interface Alarm {
  due: number;
  readonly ring: () => void;
}

/**
 * Zero, for a field that counts cycles. It comes from floating-point arithmetic, so V8 stores the field as a
 * double from the start. Otherwise V8 throws away optimised code when the count outgrows 31 bits.
 */
export const ZERO_CYCLES = Number.EPSILON - Number.EPSILON;

/** Simulated time, in cycles, and the devices' queue of events. Exact up to 2^53. */
export class Clock {
  now = ZERO_CYCLES;
  /** When the next event is due. The CPU runs undisturbed until then. */
  deadline = Infinity;
  private readonly alarms: Alarm[] = [];

  /** Alarms that are due together ring in the order in which they were added. */
  addAlarm(ring: () => void): Alarm {
    const alarm = { due: Infinity, ring };
    this.alarms.push(alarm);
    return alarm;
  }

  set(alarm: Alarm, due: number): void {
    alarm.due = due;
    this.findDeadline();
  }

  ringDueAlarms(): void {
    while (this.now >= this.deadline) {
      for (const alarm of this.alarms) if (this.now >= alarm.due) alarm.ring();
      this.findDeadline();
    }
  }

  /** Makes the CPU come back after the instruction that it is executing. */
  recallCpu(): void {
    this.deadline = this.now;
  }

  private findDeadline(): void {
    let deadline = Infinity;
    for (const { due } of this.alarms) if (due < deadline) deadline = due;
    this.deadline = deadline;
  }
}
