// Arbitrary machines.
import fc from 'fast-check';
import { POLICIES } from '../../src/policies/registry.js';

const among = fc.constantFrom;

export const someHierarchy = fc.record({
  itlbEntries: among(0, 1, 4),
  itlbWays: among('all', 1),
  tlb2Entries: among(0, 6, 12),
  tlb2Ways: among('all', 2),
  walkCache: among(0, 1, 3),
  pageTable: among('radix', 'radix', 'hashed'),
  l1iSize: among(0, 256, 768),
  l1iWays: among(1, 2, 'all'),
  l1dSize: among(0, 256, 768),
  l1dWays: among(1, 2, 'all'),
  l2Size: among(0, 1536),
  l2Ways: among(1, 3),
  l3Size: among(0, 0, 8192),
  lineSize: among(16, 64, 128),
  cachePolicy: among('lru', 'fifo', 'random'),
  writePolicy: among('back', 'through'),
});

const anyFlatHardware = fc.record({
  frames: among(3, 3, 4, 5, 7, 12, 40),
  pageSize: among(64, 256, 4096, 4096, 65536),
  levels: among(1, 2, 3),
  tlbEntries: among(0, 1, 2, 4, 16, 16, 64),
  tlbWays: among('all', 'all', 1, 2),
  tlbPolicy: among('lru', 'lru', 'fifo', 'random'),
  disk: among('hdd', 'ssd', '3us'),
  diskErrorRate: among(0, 0, 0.3),
  policy: among(...POLICIES.map(({ name }) => name)),
  tick: among('1ms', '20us', '700ns'),
  emulateBits: among(false, false, true),
  cluster: among(1, 1, 4),
  seed: fc.nat(1000),
});

/** Marks for the page daemon. Some are more than a small memory can keep free. */
export const anyMarks = among([1, 1], [1, 3], [2, 4], [4, 4], [3, 20]).map(([freeLow, freeHigh]) => ({
  freeLow,
  freeHigh,
}));

export const ALLOCATIONS = ['global', 'equal', 'proportional', 'working-set', 'pff', 'min-max'];

/** Half of them have a memory hierarchy. */
export const anyHardware = fc
  .tuple(anyFlatHardware, fc.oneof(fc.constant({}), someHierarchy))
  .map(([flat, hierarchy]) => ({ ...flat, ...hierarchy }));

const anySharing = fc.record({
  allocation: among('global', ...ALLOCATIONS),
  quantum: among('10ms', '5us', '300ns'),
  loadControl: fc.boolean(),
  prepaging: fc.boolean(),
  asids: fc.boolean(),
  diskScheduler: among('fcfs', 'elevator'),
  os: among('none', 'unix', 'linux'),
  faultTime: among('10us', '0ns'),
});

/** OPT cannot foresee several processes under global replacement. */
export const anyMachine = fc
  .tuple(anyHardware, anySharing, fc.oneof(fc.constant({}), anyMarks))
  .map(([hardware, sharing, marks]) => ({ ...hardware, ...sharing, ...marks }))
  .filter(({ policy, allocation }) => policy !== 'opt' || allocation !== 'global');
