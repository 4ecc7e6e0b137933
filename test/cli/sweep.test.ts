import fs from 'node:fs';
import { expect, test } from 'vitest';
import { toCsv } from '../../src/views/csv.js';
import { workspace } from '../support/command.js';
import { BELADY, replay } from '../traces/helpers.js';

const { pagewalk, json, write, at, directory } = workspace();
const textOf = (name: string) => fs.readFileSync(at(name), 'utf8');
const REFS = Array.from({ length: 400 }, (_, i) => `${((i * i) % 31) % 11}${i % 5 ? '' : ':w'}`).join(' ');

test("a piped trace's rows are those of single replays, LRU's from stack distances too", () => {
  const { rows } = json(
    'sweep --trace - --policy lru,clock,aging --frames 1..9 --tlb-entries 2,16 --tick 7 --jobs 2',
    REFS,
  );
  expect(rows).toHaveLength(54);
  for (const row of rows) {
    const { policy, frames, tlbEntries } = row;
    const { faults, writeBacks, accessTimeNs, tlb } = replay(REFS, { policy, frames, tlbEntries, tick: 7 });
    const optFaults = replay(REFS, { policy: 'opt', frames }).faults;
    expect(row).toMatchObject({ faults, writeBacks, accessTimeNs, tlbMisses: tlb.misses, optFaults });
  }
});

test("a program's row is that of a single run", () => {
  const { rows } = json('sweep belady --policy fifo --frames 4,5 --jobs 1');
  const { faults, writeBacks, accessTime } = json('run belady --policy fifo --frames 5');
  expect(rows[1]).toMatchObject({
    frames: 5,
    faults: faults.total,
    writeBacks,
    accessTimeNs: accessTime.measuredNs,
  });
});

test('preloaded pages can make OPT better than a policy that never misses twice', () => {
  const { rows } = json('sweep --refs 3,1 --preload 1,2 --policy fifo --frames 2');
  expect(rows).toMatchObject([{ faults: 2, optFaults: 1 }]);
});

test("Belady's anomaly is flagged, and a level stretch is not", () => {
  const sweep = ['sweep', '--refs', BELADY, '--policy', 'fifo,lru', '--frames', '5,4,3,2,1'];
  expect(json(sweep).anomalies).toEqual([{ policy: 'fifo', frames: 4 }]);
  // OPT faults 6 times in 4 frames.
  expect(pagewalk(sweep).stdout).toMatch(/^fifo +4 +10 +\+66\.7% .* anomaly$/m);
});

test('shards add up to the whole', () => {
  const rowsOf = (shard: string) => {
    pagewalk([
      'sweep',
      '--refs',
      BELADY,
      '--policy',
      'fifo,lru',
      '--frames',
      '1..5',
      '--shard',
      shard,
      '--csv',
      'part.csv',
    ]);
    return textOf('part.csv').trim().split('\n').slice(1);
  };
  const whole = rowsOf('1/1');
  expect(whole).toHaveLength(10);
  expect(['1/3', '2/3', '3/3'].flatMap(rowsOf).sort()).toEqual(whole.sort());
});

test('a sweep of page sizes gives the waste and √(2se)', () => {
  // 8 bytes of text and 792 of bss: s = 800, and √(2 · 800 · 4) = 80.
  write('small.s', '_entry: clr r1\nsyscall 1\n.bss\n.skip 792');
  expect(json('sweep small.s --page-size 64,1K --jobs 1')).toMatchObject({
    rows: [{ internalWasteBytes: 64 + 832 - 800 }, { internalWasteBytes: 2048 - 800 }],
    pageSizeOptimum: { processBytes: 800, bytes: 80 },
  });
});

test('--working-set gives w(k, t)', () => {
  const { workingSet } = json('sweep --refs 1,2,1,1,3 --working-set --window 2,4');
  expect(workingSet.windows).toEqual([
    { window: 2, mean: 8 / 5, sizes: [1, 2, 2, 1, 2] },
    { window: 4, mean: 2, sizes: [1, 2, 2, 2, 3] },
  ]);
});

test('text that looks like a tag or a formula stays text', () => {
  write('=first.mjs', 'export default () => ({ victim: () => 0 });');
  pagewalk([
    'sweep',
    '--refs',
    '<script> a&b c',
    '--policy',
    '=first.mjs,lru',
    '--frames',
    '1,2',
    '--svg',
    'a.svg',
    '--csv',
    'a.csv',
  ]);
  expect(textOf('a.svg')).toContain('<title>&#60;script&#62; a&#38;b c: ');
  expect(textOf('a.svg')).not.toContain('<script');
  expect(textOf('a.csv')).toMatch(/^'=first\.mjs,1,3,/m);
  expect(toCsv(['a', 'b', 'c'], [{ a: '@x', b: 'say "1,2"', c: -1 }])).toBe('a,b,c\n\'@x,"say ""1,2""",-1\n');
});

test('policies alone are drawn as bars of their heights', () => {
  pagewalk(['sweep', '--refs', BELADY, '--policy', 'fifo,lru', '--svg', 'bars.svg']);
  const [fifo, lru] = [...textOf('bars.svg').matchAll(/<rect x=.* height="([\d.]+)"/g)].map(
    ([, height]) => +height,
  );
  expect(fifo / lru).toBeCloseTo(9 / 10);
});

test('a failure leaves old files alone, and no new ones', () => {
  for (const name of ['old.csv', 'old.svg']) write(name, 'old');
  write('broken.txt', '1\n2\n3\n4x\n');
  const before = fs.readdirSync(directory);
  const { status, stderr } = pagewalk('sweep --trace broken.txt --frames 1..3 --csv old.csv --svg old.svg');
  expect([status, stderr]).toEqual([2, expect.stringContaining('broken.txt:4')]);
  expect([textOf('old.csv'), textOf('old.svg'), fs.readdirSync(directory)]).toEqual(['old', 'old', before]);
});

test("a sweep of the daemon's marks plots the time, since reclaimed faults are cheap", () => {
  expect(pagewalk('sweep hello --policy fifo --free-low 0,2').stdout).toMatch(
    /(?=[^]*access time in ns)[^]*faults include reclaimed ones/,
  );
});
