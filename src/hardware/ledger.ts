import { INSTRUCTIONS, type Instruction } from '../../isa/instructions.js';
import { sum } from '../common/format.js';
import { ZERO_CYCLES } from './clock.js';
import type { Hierarchy } from './hierarchy/hierarchy.js';

/** What the hardware's steps cost, in cycles. */
export interface Timing {
  readonly tlb: number;
  readonly memory: number;
  /** The quickest access: to memory, or to the first cache if there is one. */
  readonly access: number;
  /** One walk, through every level. With a hierarchy it is 0, since each walk is priced by what it reads. */
  readonly walk: number;
  /** Whether every instruction takes one cycle, whatever the instruction table says. */
  readonly flat: boolean;
}

export const executeCycles = (instruction: Instruction, timing: Timing): number =>
  timing.flat ? 1 : instruction.cycles;

/** The cycles of an instruction all of whose references hit the TLB. */
export const hitCycles = (instruction: Instruction, timing: Timing): number =>
  executeCycles(instruction, timing) +
  (1 + instruction.reads + instruction.writes) * (timing.tlb + timing.access);

export interface References {
  total: number;
  fetch: number;
  read: number;
  write: number;
}

export interface Cycles {
  total: number;
  execute: number;
  tlb: number;
  walk: number;
  memory: number;
  restart: number;
  kernel: number;
  idle: number;
}

/** Counts what happened. The accounts are worked out from the counts, apart from the clock. */
export class Ledger {
  instructions = 0;
  /** The interpreter's retired instructions, by opcode: one addition covers all their counts. */
  readonly byOpcode = new Float64Array(256);
  /** What `byOpcode` leaves out: translated code and printed strings. */
  execute = ZERO_CYCLES;
  reads = 0;
  writes = 0;
  /** Fetches of a `debug2` that is partway through its string. */
  unfinishedFetches = 0;
  misses = 0;
  restart = ZERO_CYCLES;
  kernel = ZERO_CYCLES;
  idle = ZERO_CYCLES;

  constructor(
    readonly timing: Timing,
    private readonly hierarchy?: Hierarchy,
  ) {}

  references(): References {
    const fetch = this.instructions + this.unfinishedFetches;
    const read = this.reads + this.total(({ reads }) => reads);
    const write = this.writes + this.total(({ writes }) => writes);
    return { total: fetch + read + write, fetch, read, write };
  }

  /** The accounts, beside the clock's own `total`. */
  cycles(total: number): Cycles {
    const { timing, restart, kernel, idle } = this;
    const references = this.references().total;
    const execute = this.execute + this.total((instruction) => executeCycles(instruction, timing));
    const flat = { tlb: 0, walk: this.misses * timing.walk, memory: references * timing.memory };
    const { tlb, walk, memory } = this.hierarchy?.cycles() ?? flat;
    return { total, execute, tlb: tlb + references * timing.tlb, walk, memory, restart, kernel, idle };
  }

  private total(amount: (instruction: Instruction) => number): number {
    return sum(INSTRUCTIONS.map((instruction) => amount(instruction) * this.byOpcode[instruction.opcode]));
  }
}
