import { FAILURE, Protection } from '../../../isa/system-calls.js';
import { Access } from '../../../isa/traps.js';
import { toByteString } from '../../common/text.js';
import type { Machine } from '../../hardware/machine.js';
import { MAX_COURSE_NAME } from '../files/file-system.js';
import type { PageTableEntries } from '../memory/page-table.js';
import { FrameState, type Frame } from '../memory/page.js';
import type { PinQuota } from '../memory/pin-quota.js';
import type { Call, Fault, Process } from '../process/process.js';
import { isFault, type CallOutcome } from './call.js';

/** How a system call reaches into a process's memory. */
export class UserMemory {
  constructor(
    private readonly machine: Machine,
    private readonly entries: PageTableEntries,
    private readonly pins: PinQuota,
  ) {}

  /** The frame that holds an address, if it is ready for the access. Otherwise the fault that will make it so. */
  faultIn({ space }: Process, address: number, access: Access): Frame | Fault {
    const mapping = space.mappings.get(address >>> space.pageShift);
    const frame = mapping?.page.frame;
    const present = frame?.state === FrameState.Present;
    if (present && !(access === Access.Write && mapping?.copyOnWrite)) return frame;
    return {
      address,
      access,
      startedAt: this.machine.clock.now,
      missed: false,
      present,
      mapping: undefined,
      kind: undefined,
      copy: undefined,
    };
  }

  /** Sets U and M as the hardware would, and returns the physical address of the byte at `position` in its page. */
  use(frame: Frame, position: number, access: Access): number {
    const { mmu, memory } = this.machine;
    this.entries.collectBits(frame.page);
    frame.used = true;
    frame.modified ||= access === Access.Write;
    this.entries.updateEntries(frame.page);
    mmu.touch(frame.number);
    return frame.number * memory.pageSize + (position % memory.pageSize);
  }

  /** A few bytes of the process, on two pages at most. Undefined if it may not read them. */
  copyIn(process: Process, address: number, length: number): Uint8Array | Fault | undefined {
    const { memory } = this.machine;
    if (!process.space.allows(address, length, Protection.Read)) return undefined;
    const bytes = new Uint8Array(length);
    for (let done = 0; done < length;) {
      const frame = this.faultIn(process, address + done, Access.Read);
      if (isFault(frame)) return frame;
      const part = Math.min(length - done, memory.pageSize - ((address + done) % memory.pageSize));
      bytes.set(memory.read(this.use(frame, address + done, Access.Read), part), done);
      done += part;
    }
    return bytes;
  }

  /**
   * Carries on with the bytes of some ranges, each an address and a length. A bad one fails the call.
   * It lets go of each page when it has read it, so any length works in three frames.
   */
  withStrings(
    process: Process,
    call: Call,
    ranges: readonly (readonly [number, number])[],
    use: (...strings: string[]) => CallOutcome,
  ): CallOutcome {
    const { pageSize } = process.space;
    const strings: string[] = [];
    let start = 0;
    for (const [address, length] of ranges) {
      while (call.input.length < start + length) {
        const done = call.input.length - start;
        const next = (address >>> 0) + done;
        const bytes = this.copyIn(process, next, Math.min(length - done, pageSize - (next % pageSize)));
        if (!(bytes instanceof Uint8Array)) return bytes ?? FAILURE;
        call.input += toByteString(bytes);
        this.pins.unpin(process);
      }
      strings.push(call.input.slice(start, (start += length)));
    }
    return use(...strings);
  }

  /** Writes bytes into the process, a page at a time. Undefined when they are all there. */
  copyOut(
    process: Process,
    call: Call,
    address: number,
    bytes: Uint8Array,
  ): Fault | typeof FAILURE | undefined {
    const { memory } = this.machine;
    if (bytes.length > 0 && !process.space.allows(address, bytes.length, Protection.Write)) return FAILURE;
    while (call.done < bytes.length) {
      const next = address + call.done;
      const frame = this.faultIn(process, next, Access.Write);
      if (isFault(frame)) return frame;
      const part = bytes.subarray(call.done, call.done + memory.pageSize - (next % memory.pageSize));
      memory.write(this.use(frame, next, Access.Write), part);
      call.done += part.length;
      this.pins.unpin(process);
    }
    return undefined;
  }

  /** Carries on with the name at an address: a length word, then the characters. A bad one fails the call. */
  withName(process: Process, pointer: number, use: (name: string) => CallOutcome): CallOutcome {
    const word = this.copyIn(process, pointer >>> 0, 4);
    if (!(word instanceof Uint8Array)) return word ?? FAILURE;
    const length = new DataView(word.buffer).getInt32(0);
    if (length < 1 || length > MAX_COURSE_NAME) return FAILURE;
    const name = this.copyIn(process, (pointer >>> 0) + 4, length);
    return name instanceof Uint8Array ? use(toByteString(name)) : (name ?? FAILURE);
  }
}
