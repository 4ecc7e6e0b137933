import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { POLICIES } from '../../src/policies/registry.js';
import { TICKING_POLICIES } from '../../src/system/idle-options.js';
import { Batch } from '../../src/traces/batch.js';
import { MachineTlb, type FrameTlb } from '../../src/traces/frame-tlb.js';
import { Operation } from '../../src/traces/operations.js';
import { PageIds } from '../../src/traces/page-ids.js';
import { RecentFrames } from '../../src/traces/recent-frames.js';
import { StackDistances } from '../../src/traces/stack-distances.js';
import { WorkingSetMeter } from '../../src/traces/working-set.js';
import { formatReplay } from '../../src/views/replay-report.js';
import { PLAIN } from '../../src/views/text.js';
import {
  frameCounts,
  pageStrings,
  replay,
  replayReport,
  SEEDED,
  stringsWithWrites,
  TEXTBOOK,
} from './helpers.js';

/** LRU on an array, from the least recent page to the most. */
function naiveLru(refs: readonly string[], frames: number) {
  const held: { page: number; dirty: boolean }[] = [];
  let [faults, writeBacks] = [0, 0];
  for (const ref of refs) {
    const at = held.findIndex(({ page }) => page === parseInt(ref));
    const [entry = { page: parseInt(ref), dirty: false }] = at < 0 ? [] : held.splice(at, 1);
    if (at < 0) faults++;
    if (held.length === frames && held.shift()?.dirty) writeBacks++;
    entry.dirty ||= ref.endsWith(':w');
    held.push(entry);
  }
  return { faults, writeBacks, dirtyAtEnd: held.filter(({ dirty }) => dirty).length };
}

function batchOf(refs: readonly (string | number)[]) {
  const batch = new Batch(new PageIds(), 1);
  for (const ref of refs.map(String))
    batch.addNumber(parseInt(ref), 0, ref.endsWith(':w') ? Operation.Write : Operation.Read, 1);
  return batch;
}

test('faults, write-backs and pages left dirty are those of a naive LRU', () => {
  const check = (refs: string[], frames: number) =>
    void expect(replay(refs, { policy: 'lru', frames })).toMatchObject(naiveLru(refs, frames));
  fc.assert(fc.property(stringsWithWrites(), frameCounts, check), SEEDED);
});

test('stack distances give that LRU at every size', () => {
  const check = (refs: string[]) => {
    const batch = batchOf(refs);
    const distances = new StackDistances(batch.ids);
    distances.consume(batch.take());
    const curve = distances.curve();
    for (let frames = 1; frames <= 13; frames++) expect(naiveLru(refs, frames)).toMatchObject(curve(frames));
  };
  // The long one has its marks renumbered on the way.
  const long = fc.sample(stringsWithWrites(12, 500), { seed: SEEDED.seed, numRuns: 50 }).flat();
  fc.assert(fc.property(stringsWithWrites(12), check), { ...SEEDED, examples: [[long]] });
});

test('stack distances that forget deep pages give that LRU at every size up to their limit', () => {
  const refs = fc.sample(stringsWithWrites(40, 500), { seed: SEEDED.seed, numRuns: 80 }).flat();
  expect(refs.length).toBeGreaterThan(2 * 4096);
  for (const maxFrames of [1, 5, 20]) {
    const batch = batchOf(refs);
    const distances = new StackDistances(batch.ids, maxFrames);
    distances.consume(batch.take());
    const curve = distances.curve();
    for (let frames = 1; frames <= maxFrames; frames++)
      expect(naiveLru(refs, frames)).toMatchObject(curve(frames));
  }
});

test('the working-set curve counts the distinct pages in each window', () => {
  const check = (pages: number[]) => {
    const batch = batchOf(pages);
    const meter = new WorkingSetMeter(batch.ids, [1, 3, 10, 1000]);
    meter.consume(batch.take());
    const { times, windows } = meter.finish();
    expect(times.length).toBeGreaterThanOrEqual(Math.min(pages.length, 128));
    for (const { window, mean, sizes } of windows) {
      const w = (t: number) => new Set(pages.slice(Math.max(0, t - window), t)).size;
      expect(sizes).toEqual(times.map(w));
      expect(mean).toBeCloseTo(pages.reduce((total, _, i) => total + w(i + 1), 0) / pages.length, 9);
    }
  };
  fc.assert(fc.property(pageStrings(20, 600), check), { ...SEEDED, numRuns: 25 });
});

test.each([
  [1, 1, 'lru'],
  [2, 2, 'lru'],
  [4, 4, 'lru'],
  [4, 2, 'lru'],
  [4, 1, 'lru'],
  [4, 4, 'fifo'],
  [0, 1, 'lru'],
])('a TLB of %i entries, %i ways and %s misses as a naive one does', (tlbEntries, tlbWays, tlbPolicy) => {
  const check = (pages: number[], frames: number) => {
    const options = { policy: 'fifo', frames, tlbEntries, tlbWays, tlbPolicy };
    const { steps = [], tlb } = replay(pages, options, { steps: true });
    const setOf = (page: string) => Number(page) % (tlbEntries / tlbWays);
    let entries: string[] = [];
    let misses = 0;
    for (const { page, victim } of steps) {
      const hit = entries.includes(page) && tlbEntries > 0;
      if (hit && tlbPolicy === 'fifo') continue;
      entries = entries.filter((other) => other !== victim && other !== page);
      const rivals = entries.filter((other) => setOf(other) === setOf(page));
      if (rivals.length === tlbWays) entries.splice(entries.indexOf(rivals[0]), 1);
      entries.push(page);
      misses += Number(!hit);
    }
    expect(tlb).toEqual({ hits: pages.length - misses, misses });
  };
  fc.assert(fc.property(pageStrings(), frameCounts, check), { ...SEEDED, numRuns: 60 });
});

test("the quick TLB for the usual shape agrees with the machine's, whatever is invalidated", () => {
  const FRAMES = 8;
  const check = (entries: number, moves: [invalidates: boolean, frame: number][]) => {
    const lastUses = new Float64Array(FRAMES);
    const shape = { entries, ways: entries, policy: 'lru', seed: 1 } as const;
    const tlbs: FrameTlb[] = [
      new RecentFrames(entries, FRAMES),
      new MachineTlb(shape, new PageIds(), lastUses),
    ];
    const [quick, machine] = tlbs.map((tlb) =>
      moves.map(([invalidates, frame], i) =>
        invalidates ? tlb.invalidate(frame) : tlb.lookUp(frame, frame, (lastUses[frame] = i + 1)),
      ),
    );
    expect(quick).toEqual(machine);
  };
  const move = fc.tuple(fc.constantFrom(true, false, false, false), fc.nat(FRAMES - 1));
  const moves = fc.array(move, { maxLength: 200, size: 'max' });
  fc.assert(fc.property(fc.integer({ min: 1, max: 6 }), moves, check), SEEDED);
});

test("clearing a page's U bit costs it its TLB entry", () => {
  expect(replay('1 1 | 1 1', { policy: 'nru' }).tlb).toEqual({ hits: 2, misses: 2 });
});

test('the access time adds up the walks, the faults and the write-backs', () => {
  const times = { memoryTime: '100ns', tlbTime: '0ns', faultTime: '0ns', disk: '1ms', levels: 1 };
  const { accessTimeNs } = replay('1:w 1 2 2', { policy: 'lru', frames: 1, ...times });
  // Four references make two walks and three transfers.
  expect(accessTimeNs).toBe(100 + (2 * 100 + 3 * 1_000_000) / 4);
});

describe('ticks', () => {
  const ticksOf = (refs: string, tick: number) =>
    replay(refs, { policy: 'nru', tick }, { steps: true }).steps?.flatMap(({ tickAfter }, i) =>
      tickAfter ? [i + 1] : [],
    );

  test('follow every --tick references, or stand only at the bars', () => {
    expect(ticksOf('1 2 3 4 5', 2)).toEqual([2, 4]);
    expect(ticksOf('1 2 3 | 4 5', 2)).toEqual([3]);
    expect(ticksOf('1 2 3 4 5', 0)).toEqual([]);
  });

  test('are not mixed with a bar that comes too late to be seen', () => {
    expect(() => replay(`${'1\n2\n'.repeat(20_000)}|`, { policy: 'nru' })).toThrow(/add --tick 0/);
  });
});

test('--collapse drops repeats but keeps their writes, also from the future', () => {
  expect(replayReport('1 1:w 2 2 1', { collapse: true, frames: 1 })).toMatchObject({
    references: 3,
    results: [{ faults: 3, writeBacks: 1 }],
  });
  expect(replay('1 1 2 2 3 3 2 2 1', { policy: 'opt', frames: 2, collapse: true }).victims).toBe('1 2');
});

test('--preload fills frames in order, with no faults', () => {
  const report = replayReport('1 3 4', { policy: 'fifo' }, { explain: true }, { preload: '9:w 1' });
  expect(report).toMatchObject({
    distinctPages: 3,
    results: [{ faults: 2, coldFaults: 1, evictions: [{ victim: '9', writeBack: true }] }],
  });
  expect(() => replay('1', {}, {}, { preload: '1 2 3 4' })).toThrow(/more pages than the 3 frames/);
});

test.each([
  ['0x1000 0x2000', '1 2', 0],
  ['0x1000 0x2000', '0x1fff 2:w', 0],
  ['0x1000 0x2000', '00001000 0x2000', 0],
  ['0x1000 0x2000', '4096 8192', 2],
  ['4096 8192', '1, 2', 0],
])('beside the addresses %s, --preload %s leaves %i faults', (refs, preload, faults) => {
  const hints = { pageSizeGiven: true, typed: true };
  expect(replay(refs, { pageSize: '4K' }, {}, { preload, hints }).faults).toBe(faults);
});

describe('a policy with ticks', () => {
  test.each(TICKING_POLICIES)('gets a note when none falls: %s', (policy) => {
    expect(replayReport('1 2 3 1 4', { policy }).notes).toEqual([
      expect.stringMatching(/no tick fell.*--tick.*\|/),
    ]);
    expect(replayReport('1 2 3 1 4', { policy, tick: 2 }).notes).toEqual([]);
  });

  test('is one of those that the note names', () => {
    const noted = POLICIES.filter(({ name }) => replayReport('1', { policy: name }).notes.length > 0);
    expect(noted.map(({ name }) => name).sort()).toEqual(TICKING_POLICIES.toSorted());
  });

  test.each(['working-set', 'wsclock'])(
    'does not say that a page is in the working set because its U bit is stale: %s',
    (policy) => {
      // Page 1 was last used 5 references ago, which is past the window.
      const { evictions } = replay('1 2 3 2 3 4', { policy, window: 2 });
      expect(evictions?.[0].reason).toMatch(/no page (has|with) U = 0 and an age past the window of 2/);
    },
  );

  test('has a note that bars do not set the window', () => {
    expect(replayReport('1 | 2', { policy: 'wsclock' }).notes).toEqual([
      expect.stringMatching(/4,000 references.*--window/),
    ]);
  });
});

test('--ties lru takes the least recent of the least used, as a naive LFU does', () => {
  const check = (pages: number[], frames: number) => {
    // From the least recent page to the most.
    const held: { page: number; uses: number }[] = [];
    const victims: number[] = [];
    for (const page of pages) {
      const at = held.findIndex((entry) => entry.page === page);
      const [entry = { page, uses: 0 }] = at < 0 ? [] : held.splice(at, 1);
      const fewest = Math.min(...held.map(({ uses }) => uses));
      if (held.length === frames)
        victims.push(
          held.splice(
            held.findIndex(({ uses }) => uses === fewest),
            1,
          )[0].page,
        );
      held.push({ page, uses: entry.uses + 1 });
    }
    expect(replay(pages, { policy: 'lfu', ties: 'lru', frames }).victims).toBe(victims.join(' '));
  };
  fc.assert(fc.property(pageStrings(), frameCounts, check), SEEDED);
});

describe('--expect', () => {
  const conventionsFor = (refs: string, policy: string, faults: number) =>
    replay(refs, { policy }, { expect: faults }).expected?.conventions.map((labels) =>
      labels.map((label) => label.replace(/ \(.*/, '')).join(' + '),
    );

  test('names each smallest change that gives the answer', () => {
    expect(conventionsFor(TEXTBOOK, 'clock', 11)).toEqual(['leaving out the cold faults', '--initial-use 0']);
    expect(conventionsFor(TEXTBOOK, 'clock', 8)).toEqual(['--initial-use 0 + leaving out the cold faults']);
    expect(conventionsFor('1 2 3 4 1', 'lfu', 4)).toEqual(['--ties latest']);
    // Without its repeats page 1 is the least used, and then has to come back.
    expect(conventionsFor('1 1 1 2 3 2 3 4 1', 'lfu', 5)).toEqual(['--collapse']);
  });

  test.each([
    ['1 2 2 1 3 1', { policy: 'lfu', frames: 2 }, { ties: 'lru' }, '--ties lru'],
    [TEXTBOOK, { policy: 'aging' }, { tick: 1 }, '--tick 1 '],
    [
      '4 1 4 2 5 3 3 1 4 6 3 5 4 1 3 4',
      { policy: 'nth-chance', chances: 1, frames: 4 },
      { chances: 0 },
      '--chances 0',
    ],
  ])('finds the setting that the key used: %s', (refs, options, change, label) => {
    const { faults } = replay(refs, { ...options, ...change });
    const { expected } = replay(refs, options, { expect: faults });
    expect(expected?.conventions).toContainEqual([expect.stringContaining(label)]);
  });

  test('tries page sizes on numbers that may be addresses', () => {
    // In pages of 256 bytes these are 1 1 2 2 3 3 4 4 5 5.
    const refs = '256 500 512 700 768 1000 1024 1200 1280 1500';
    const hints = { pageSizeGiven: false, typed: true };
    const { expected } = replay(refs, { policy: 'fifo' }, { expect: 5 }, { hints });
    expect(expected?.conventions).toContainEqual([expect.stringContaining('--page-size 256')]);
  });

  test('says when the answer is right, and when nothing gives it', () => {
    expect(replay(TEXTBOOK, { policy: 'lru' }, { expect: 12 }).expected).toMatchObject({ matches: true });
    expect(replay(TEXTBOOK, { policy: 'fifo' }, { expect: 14 }).expected).toEqual({
      faults: 14,
      matches: false,
      conventions: [],
      possible: [12, 15],
    });
  });
});

test.each([{}, { l1dSize: '1K' }])(
  'a replay of no references has no rates and no access time: %o',
  (options) => {
    const report = replayReport('|', options, {}, { preload: '1' });
    expect(report.results[0].accessTimeNs).toBe(0);
    const text = formatReplay('t', report, { style: PLAIN, width: 100 }).join('\n');
    expect(text).toMatch(/^clock( +0){4}( +-){3}$/m);
    expect(text).not.toMatch(/\d ns/);
  },
);

test('a policy with a field named resident still has fixed frames', () => {
  const create = () => ({ victim: () => 0, resident: { mean: 9, peak: 9 } });
  const ownPolicies = new Map([['./own', { name: 'own', create }]]);
  const result = replay('1 2 3', { policy: './own', frames: 2 }, {}, { ownPolicies });
  expect(result.frames).toBe(2);
  expect(result).not.toHaveProperty('meanResident');
});
