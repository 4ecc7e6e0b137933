import { ZERO_CYCLES } from '../../hardware/clock.js';

/** What a process has used, for the `usage` call. Times are in cycles. */
export class Usage {
  userTime = ZERO_CYCLES;
  kernelTime = ZERO_CYCLES;
  /** A major fault reads the disk, and every other is minor. */
  minorFaults = 0;
  majorFaults = 0;
  peakPages = 0;

  add(other: Usage): void {
    this.userTime += other.userTime;
    this.kernelTime += other.kernelTime;
    this.minorFaults += other.minorFaults;
    this.majorFaults += other.majorFaults;
    this.peakPages = Math.max(this.peakPages, other.peakPages);
  }
}
