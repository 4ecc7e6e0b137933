// Options as people type them, and what the commands say of input that could be meant in two ways.
import { execSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { parseOption } from '../../src/system/config.js';
import { share, whole } from '../../src/system/values.js';
import { COMMAND, ROOT, workspace } from '../support/command.js';
import { BELADY } from '../traces/helpers.js';

const { pagewalk, json, write, directory } = workspace();
const belady = write('belady.txt', BELADY);

test('the command that a refusal prints can be pasted into a shell', () => {
  const file = write("it's a table.txt", '7 40960\n8 40960\n7 45056\n7 40964\n');
  const { status, stderr } = pagewalk(['replay', file, '--frames', '2', '--json']);
  const command = /^ {2}pagewalk (.*)$/m.exec(stderr)?.[1];
  expect(status).toBe(2);
  const report = JSON.parse(
    execSync(`"${process.execPath}" "${COMMAND}" ${command}`, { cwd: directory, encoding: 'utf8' }),
  );
  expect(report).toMatchObject({ references: 4, distinctPages: 3, config: { frames: 2 } });
});

test.each([
  'replay wrapped.txt',
  'sweep --trace wrapped.txt --frames 2,3',
  'sweep --trace wrapped.txt --working-set',
])('a warning is on standard error and in the JSON: %s', (command) => {
  write('wrapped.txt', '7 0 1\n2 0 3\n0 4 2\n3 0 3\n');
  const { stdout, stderr, status } = pagewalk(`${command} --json`);
  const { notes, warnings } = JSON.parse(stdout);
  expect([status, stderr, notes]).toEqual([
    0,
    `pagewalk: warning: ${warnings[0]}\n`,
    [expect.stringMatching(/--columns/)],
  ]);
});

test.each(['zst', 'xz'])('the threads of a sweep read %s', (ending) => {
  const trace = `${ROOT}/test/fixtures/packed/squares.${ending}`;
  // The squares have 51 distinct values modulo 101.
  expect(
    json(['sweep', '--trace', trace, '--policy', 'fifo,lru', '--frames', '60', '--jobs', '2']).rows,
  ).toMatchObject([{ faults: 51, references: 60_000 }, { faults: 51 }]);
});

test.each(['--frames 3,4', '--frames 3 --frames 4', '--frames 3..4'])(
  "replay shows Belady's anomaly with %s",
  (frames) => {
    expect(json(`replay ${belady} --policy fifo ${frames}`).results).toMatchObject([
      { frames: 3, faults: 9 },
      { frames: 4, faults: 10 },
    ]);
  },
);

test('the report of several sizes says which is which', () => {
  expect(pagewalk(`replay ${belady} --policy fifo --frames 3,4`).stdout).toMatch(
    /fifo in 4 frames[^]*\nfifo +4 +10 /,
  );
});

test('64,128 is one number, with a warning whose advice gives two', () => {
  const { results, warnings } = json(`replay ${belady} --frames 64,128`);
  expect([results.length, results[0].frames, warnings]).toEqual([
    1,
    64_128,
    [expect.stringContaining('"64,128"')],
  ]);
  expect(json(`replay ${belady} ${/write (.*)/.exec(warnings[0])?.[1]}`).results).toMatchObject([
    { frames: 64 },
    { frames: 128 },
  ]);
  expect(json(`replay ${belady} --frames 1,024`)).toMatchObject({ warnings: [], config: { frames: 1024 } });
});

test('a repeated --policy adds to the list', () => {
  const policies = [{ policy: 'fifo' }, { policy: 'lru' }];
  expect(json(`replay ${belady} --policy fifo --policy lru`).results).toMatchObject(policies);
  expect(json(`sweep --trace ${belady} --policy fifo --policy lru`).rows).toMatchObject(policies);
});

test('a comma after a lone 0 is a decimal comma', () => {
  expect(['0,001', '0,5', '0,1%'].map(share())).toEqual([0.001, 0.5, 0.001]);
  for (const text of ['0,001', '00,001', '1,5'])
    expect(() => parseOption('n', { parse: whole(0, 9999) }, text)).toThrow(/whole number/);
});

test.each([
  [`replay ${belady} --json=banana`, /--json must be on or off, not "banana"/],
  [`replay ${belady} --check`, /--check needs --expect/],
  ['sweep hello --skip-other-lines', /--skip-other-lines does not apply to a program/],
])('%s is refused', (command, message) => {
  expect(pagewalk(command)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
});

test('--check fails unless every policy gives the count', () => {
  const statusOf = (options: string) => pagewalk(`replay ${belady} --expect 9 ${options}`).status;
  expect(['--policy fifo --check', '--policy fifo,lru --check', '--policy lru'].map(statusOf)).toEqual([
    0, 1, 0,
  ]);
});

test('an option that can have no effect gets a note, unless one of the runs uses it', () => {
  expect(json(`replay ${belady} --chances 3`).notes).toEqual([
    '--chances has no effect without --policy nth-chance',
  ]);
  expect(json(`replay ${belady} --chances 3 --policy clock,nth-chance`).notes).toEqual([]);
  expect(json('sweep hello --resident-max 9 --frames 8,9').notes).toEqual([
    expect.stringMatching(/--resident-max .* min-max/),
  ]);
});

test.each(['run hello', `replay ${belady}`])(
  '%s shows a warning once on a terminal, and keeps it in a file',
  (command) => {
    const asTerminal = write('terminal.cjs', 'process.stdout.isTTY = process.stderr.isTTY = true;');
    const timesShown = (preload: string) =>
      execSync(`"${process.execPath}" ${preload} "${COMMAND}" ${command} --frames 64,128 2>&1`, {
        cwd: directory,
      })
        .toString()
        .match(/was read as 64128/g)?.length;
    expect(timesShown(`-r ./${asTerminal}`)).toBe(1);
    expect(timesShown('')).toBe(2);
  },
);

test('run has the same notes and warnings', () => {
  const { stdout, stderr } = pagewalk('run hello --frames 64,128 --resident-max 9 --json');
  expect(stderr).toMatch(/^pagewalk: warning: --frames "64,128" was read as 64128 frames/);
  expect(JSON.parse(stdout).notices).toEqual([
    expect.stringMatching(/--resident-max/),
    expect.stringMatching(/64,128/),
  ]);
  expect(json('run hello --os windows --resident-max 9').notices).toEqual([]);
});
