// The calls from 38 on, as assembly sees them. test/c-library has them under the C library.
import { expect, test } from 'vitest';
import { call, EXIT, expectBalanced, run, runAudited, SHOW, simulate } from '../support/machine.js';

const DATA = '.data ; file: .ascii "file" ; .bss ; buffer: .skip 64';
const results = (calls: string[], options = {}) =>
  run(`${calls.map((each) => `${each} ; ${SHOW}`).join(' ; ')} ; ${EXIT} ; ${DATA}`, options).output.trim();
const WILD = 0x40000000;

test.each([
  [38, WILD, 4],
  [39, -1, 0],
  [39, 1, 0],
  [41, 5, 0],
  [42, 3],
  [43, 2, 9],
  [43, 1, 16],
  [43, 1, -1],
  [44, -1, -1],
  [45, 'file', 4, 0, 0],
  [45, 'file', 4, WILD, 1],
  [45, 'file', 4, 'buffer', -1],
  [46, WILD],
  [47, 'file', 4, 1],
  [47, 'file', 0, 9],
  [47, 'file', 256, 9],
  [47, WILD, 4, 9],
  [47, 'file', 4, -1],
  [48, 0, 0, 0],
  [49, -1, 0],
  [50, 0, -1],
  [51, 64],
  [52, 'file', 4],
  [53, 'file', 4, 'file', 3],
])('call %i fails cleanly with %s, %s', (number, ...args) => {
  expect(results([call(number, ...args)])).toBe('-1');
});

test('a file keeps its mode, and its position and size stay in range', () => {
  const calls = [call(47, 'file', 4, 9), call(10, 0, 'buffer', 1), call(49, 0, 5), call(47, 'file', 4, 3)];
  const limits = [
    call(48, 1, 0x7fffffff, 0),
    call(48, 1, 1, 1),
    call(10, 1, 'buffer', 8),
    call(49, 1, 0x7fffffff),
  ];
  expect(results([...calls, ...limits, call(50, 1, 64), call(50, 1, 1), call(51, 1)])).toBe(
    '0 -1 -1 1 2147483647 -1 -1 -1 -1 1 3',
  );
});

test('sleepers wake in order of time, and the machine idles meanwhile', () => {
  const sleeper = (ms: number) => `${call(44, 0, ms * 1e6)} ; mov ${ms},r1 ; ${SHOW} ; ${EXIT}`;
  const report = runAudited(
    simulate([300, 100, 200].map(sleeper), { disk: 'ssd', frames: 3, allocation: 'equal' }),
  );
  expect(report.output).toBe('100 200 300 ');
  expect(report.elapsedNs / 300e6).toBeCloseTo(1, 1);
  expectBalanced(report);
});

test('a process may kill its own family, wherever they wait, and no one else', () => {
  const parent = `syscall 4 ; cmp r1,0 ; be child ; mov r1,r9 ; ${call(44, 0, 'WAIT')} ; ${call(43, 2, 9)} ; ${SHOW}
    ${call(43, 'r9', 15)} ; ${call(39, -1, 0)} ; mov r2,r1 ; ${SHOW} ; ${EXIT} ; child: `;
  const stranger = `${call(44, 1, 0)} ; ${EXIT}`;
  for (const child of [call(44, 100, 0), 'sub r15,4096,r15 ; push r1 ; jmp child', 'jmp child']) {
    for (const wait of [0, 5e6, 3e7]) {
      const report = runAudited(
        simulate([parent.replace('WAIT', `${wait}`) + child, stranger], { frames: 3 }),
      );
      expect(report.output).toBe('-1 15 ');
      expect(report.processes.map(({ reason }) => reason)).toEqual([
        null,
        null,
        'process 1 sent it signal 15',
      ]);
      expect(report.elapsedNs).toBeLessThan(2 * 2 ** 32);
    }
  }
});
