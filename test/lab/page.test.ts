// The built page in real Chromium, as a user drives it.
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { count } from '../../src/common/format.js';
import { nanoseconds } from '../../src/views/run-report.js';
import { ROOT, workspace } from '../support/command.js';
import { skipsBrowser, startServer } from './browser.js';
import {
  button,
  cellsOf,
  eventually,
  field,
  figure,
  FILE_URL,
  follow,
  machineText,
  page,
  press,
  problem,
  settled,
  textOf,
  typeProgram,
  usePage,
} from './drive.js';
import { LINK } from './version-1-link.js';

const { json, at, write } = workspace();
const MARKUP = '<img/src=x><b>bold</b>';
const ENDLESS = '_entry: add r1,1,r1\n jmp _entry\n';

describe.skipIf(skipsBrowser)('the lab', () => {
  usePage();

  test('steps through a fault with a victim, and back', async () => {
    await field('Program').selectOption('first-fault');
    await eventually(textOf('.part.frames h2')).toContain('of 4');
    const shown = [await press('e')];
    const lit = [];
    for (;;) {
      const step = await textOf('.steps [aria-current=step] b')();
      const parts = await page.locator('.part.lit').evaluateAll((all) => all.map((each) => each.ariaLabel));
      lit.push(`${step} ${parts.join(', ')}`);
      if (step === '10') break;
      shown.push(await press('ArrowRight'));
    }
    expect([...new Set(lit)]).toEqual([
      ...[
        '1 TLB',
        '2 Page table',
        '3 CPU, Kernel',
        '3 Kernel',
        '4 Frames, Kernel',
        '4 Disk',
        '4 Disk, Kernel',
      ],
      ...['5 Disk, Kernel', '6 Page table, Kernel', '7 CPU', '8 TLB', '9 TLB, Page table', '10 CPU, Frames'],
    ]);
    expect(shown.join()).toContain('lru evicts page 0x2 from frame 1: its last use');
    await press('ArrowRight');
    for (const expected of shown.toReversed()) expect(await press('ArrowLeft')).toBe(expected);
  });

  test('solves the textbook string', async () => {
    await button('Exercise').click();
    await eventually(() => page.locator('.answer mark').allInnerTexts()).toEqual([
      '15 faults',
      '12 faults',
      '9 faults',
    ]);
    const { results } = json([
      'replay',
      '--refs',
      await field('Reference string').inputValue(),
      '--policy',
      'fifo',
      '--steps',
    ]);
    const rows = await cellsOf('Frames under fifo')();
    for (const frame of [0, 1, 2])
      expect(rows[frame].slice(1)).toEqual(results[0].steps.map(({ frames }) => frames[frame] ?? '·'));
  });

  test('gets the numbers of the command line', async () => {
    await field('Program').selectOption('free-frames');
    await field('Policy').selectOption('aging');
    await field('Frames').and(page.locator('input')).fill('8');
    await button('Run').click();
    await eventually(textOf('.narration')).toContain('exited with 0');
    const report = json('run free-frames --policy aging --frames 8');
    expect(report.writeBacks).toBeGreaterThan(0);
    expect(await figure('Page faults')()).toBe(count(report.faults.total));
    expect(await figure('Write-backs')()).toBe(count(report.writeBacks));
    expect(await figure('idle')()).toBe(count(report.cycles.idle));
    expect(await figure('Access time')()).toBe(nanoseconds(report.accessTime.measuredNs));
    expect(await page.locator('.output').textContent()).toBe(report.output);
  });

  test('pauses an endless program', async () => {
    await typeProgram(ENDLESS);
    await button('Run').click();
    await eventually(figure('Instructions')).toMatch(/,\d+,/);
    await button('Pause').click();
    await button('Run').waitFor();
    const instructions = async () => Number((await figure('Instructions')()).replaceAll(',', ''));
    const paused = await instructions();
    await press('ArrowLeft');
    expect(await instructions()).toBe(paused - 1);
  });

  test('a link brings back the program, the options and the place, also in the served page', async () => {
    await field('Policy').selectOption('clock');
    await field('Policy').focus();
    await press('e');
    const shown = await press('ArrowRight');
    await button('Copy link').click();
    await page.getByRole('status').waitFor();
    const server = await startServer();
    try {
      await page.goto(server.url + new URL(page.url()).hash);
    } finally {
      await server.stop();
    }
    await settled();
    expect(await machineText()).toBe(shown);
    expect(shown).toContain('replacing by clock');
  });

  test("compares as sweep does, and rings Belady's anomaly", async () => {
    await field('Program').selectOption('belady');
    await button('Compare').click();
    const { rows } = json('sweep belady --policy fifo,lru,opt --frames 3..7 --jobs 1');
    const faultsOf = (name) =>
      rows.filter(({ policy }) => policy === name).map(({ faults }) => count(faults));
    await eventually(cellsOf('page faults')).toEqual(
      ['fifo', 'lru', 'opt'].map((name) => [name, ...faultsOf(name)]),
    );
    expect(await textOf('.numbers .remark')()).toMatch(/fifo at 5 frames.*dashed line is OPT/);
    expect(await page.locator('.chart polyline[stroke-dasharray]').count()).toBe(1);
    await field('Plot').selectOption('access-time');
    await eventually(() => page.locator('.chart title').textContent()).toContain(
      'access time against frames',
    );
    await field('Plot').selectOption('l2-misses');
    expect(await problem()).toContain('nothing to show without --l2-size');
  });

  test('a comparison can be cancelled', async () => {
    await typeProgram(ENDLESS);
    await button('Compare').click();
    await field('Values').fill('3..120');
    await page.getByLabel('from Machine').check();
    await button('Cancel').click();
    expect(await page.getByRole('status').innerText()).toContain('Cancelled');
  });

  test('reads a compressed trace, and reports a damaged one', async () => {
    const lines = Array.from(
      { length: 5000 },
      (_, i) => `${(((i * i) % 37) * 4096).toString(16).padStart(8, '0')} ${'RW'[i % 2]}\n`,
    );
    const packed = gzipSync(lines.join(''));
    await button('Exercise').click();
    await page.locator('input[type=file]').setInputFiles(at(write('trace.gz', packed)));
    const { results } = json('replay trace.gz --policy fifo,lru,opt');
    const faults = async () => (await cellsOf('Summary')()).map((row) => row[1]);
    await eventually(faults).toEqual(results.map((result) => count(result.faults)));
    await page.locator('input[type=file]').setInputFiles(at(write('cut.gz', packed.subarray(0, -20))));
    await eventually(problem).toContain('cut.gz: this gzip file is cut off or damaged');

    // The squares have 51 distinct values modulo 101.
    for (const name of ['squares.zst', 'squares.xz']) {
      await follow({ view: 'exercise', exercise: { references: '1', policies: ['fifo'] } });
      await eventually(textOf('.solution')).toContain('1 reference to 1 page');
      await page.locator('input[type=file]').setInputFiles(`${ROOT}/test/fixtures/packed/${name}`);
      await eventually(textOf('.solution')).toContain('60,000 references to 51 pages');
    }
    await field('Reference string').fill('5 6');
    await eventually(textOf('.solution')).toContain('2 references to 2 pages');
  });

  test('refuses a table until its columns are named', async () => {
    await button('Exercise').click();
    await field('Reference string').fill('7 70\n8 70\n7 81\n7 70');
    await eventually(problem).toContain('--columns pid,page');
    await page.getByRole('button', { name: /^More/ }).filter({ visible: true }).click();
    await field('Columns').fill('pid,page');
    await button('Done').click();
    await eventually(textOf('.solution')).toContain('4 references to 3 pages');
  });

  test('output, page names and file names stay text', async () => {
    await typeProgram(
      `_entry: set text,r2\n mov ${MARKUP.length},r3\n mov 2,r1\n debug2\n syscall 1\ntext: .ascii "${MARKUP}"\n`,
    );
    await button('Run').click();
    await eventually(textOf('.output')).toBe(MARKUP);

    await button('Exercise').click();
    await field('Reference string').fill(`${MARKUP} 2 3 4`);
    await eventually(() => page.locator('.exercise').innerText()).toContain(MARKUP);

    const dataTransfer = await page.evaluateHandle((name) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File(['1 2 3 1'], name));
      return transfer;
    }, MARKUP);
    await page.dispatchEvent('body', 'drop', { dataTransfer });
    await eventually(textOf('.drop span')).toContain(MARKUP);
    await button('Compare').click();
    await eventually(() => page.locator('.chart title').textContent()).toContain(MARKUP);
    expect(await page.locator('img, b:text-is("bold")').count()).toBe(0);
  });

  test('an error is marked in place, and goes when it is mended', async () => {
    await typeProgram('_entry: mov 0,r1\n lode [r1],r2\n');
    await eventually(problem).toContain('line 2');
    expect(await textOf('.cm-lintRange-error')()).toBe('lode');
    await typeProgram(ENDLESS);
    await eventually(() => page.locator('[role=alert], .cm-lintRange-error').count()).toBe(0);
  });

  test('a bad option or link gives a message, and keeps the work', async () => {
    await typeProgram(ENDLESS);
    await field('TLB entries').fill('many');
    await eventually(problem).toContain('--tlb-entries');
    await field('TLB entries').fill('2');
    await eventually(textOf('.tlb h2')).toContain('0 of 2');

    await page.evaluate((hash) => (location.hash = hash), LINK.slice(0, 50));
    await eventually(problem).toContain('this link is damaged');
    expect(await field('Assembly source').innerText()).toContain('jmp _entry');

    await field('Program').selectOption('hello');
    await field('Program').selectOption('your own');
    await eventually(() => field('Assembly source').innerText()).toContain('jmp _entry');
  });

  test('opens on a bad link with a message, and on an old one as it was', async () => {
    await page.goto(`${FILE_URL}?again#v1.!`);
    await eventually(problem).toContain('this link is damaged');
    await eventually(textOf('.narration')).toContain('No page is in memory yet');
    await page.goto(`${FILE_URL}?again#${LINK}`);
    await eventually(textOf('.numbers .remark')).toContain('fifo at 4 frames');
  });

  test('fits a laptop and a projector without scrolling', async () => {
    for (const [width, height] of [
      [1024, 768],
      [1280, 720],
      [1920, 1080],
    ]) {
      await page.setViewportSize({ width, height });
      const size = () => [document.documentElement.scrollWidth, document.documentElement.scrollHeight];
      await eventually(() => page.evaluate(size)).toEqual([width, height]);
      for (const part of ['.editor', '.part.disk', '.page-map']) {
        const box = await page.locator(part).boundingBox();
        expect(box.x + box.width, part).toBeLessThanOrEqual(width);
      }
    }
  });
});
