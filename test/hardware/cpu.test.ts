import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { formatDouble } from '../../src/hardware/cpu/print.js';
import { EXIT, expectBalanced, run, simulate, withStart } from '../support/machine.js';
import programs from './cases/programs.json';

const [N, V, Z] = [1, 2, 4];
const MIN = -(2 ** 31);

describe.each([
  ['interpreter', undefined],
  ['translator', 'units'],
  ['translator', 'general'],
])('the %s (%s)', (engine, eager) => {
  /** The CPU as a few lines leave it. */
  function after(lines: string, data = '') {
    const { kernel } = simulate(
      `nop ; jmp on ; on: ${lines} ; debug ; .data ; data: ${data}`,
      { engine },
      { eager },
    ).runToEnd();
    const { cpu, ledger } = kernel.machine;
    return {
      r: [...cpu.registers],
      f: [...cpu.doubles],
      words: cpu.doubleWords,
      codes: cpu.status & 7,
      execute: ledger.cycles(0).execute - 3,
    };
  }

  test.each([
    ['add', 0x7fffffff, 1, MIN, N | V],
    ['add', MIN, MIN, 0, Z | V],
    ['add', -1, 1, 0, Z],
    ['sub', MIN, 1, 0x7fffffff, V],
    ['sub', 0, MIN, MIN, N | V],
    ['sub', 3, 5, -2, N],
    ['mul', 65536, 32768, MIN, N | V],
    ['mul', -65536, 32768, MIN, N],
    ['mul', 0, -5, 0, Z],
    ['div', -7, 2, -4, N],
    ['div', 7, -2, -4, N],
    ['div', -7, -2, 3, 0],
    ['div', MIN, -1, MIN, N | V],
    ['rem', -7, 2, 1, 0],
    ['rem', 7, -2, -1, N],
    ['rem', MIN, -1, 0, Z | V],
    ['sll', 3, 33, 6, 0],
    ['srl', -1, 28, 15, 0],
    ['sra', -16, 2, -4, N],
    ['andn', 0b1100, 0b1010, 0b0100, 0],
    ['xor', 5, 5, 0, Z],
  ])('%s %i, %i', (mnemonic, a, b, result, codes) => {
    const word = (value) => `0x${(value >>> 0).toString(16)}`;
    for (const operand of Math.abs(b) < 32768 ? ['r2', b] : ['r2']) {
      const state = after(`set ${word(a)},r1 ; set ${word(b)},r2 ; ${mnemonic} r1,${operand},r3`);
      expect([state.r[3], state.codes]).toEqual([result, codes]);
    }
  });

  test('r0 reads as zero, and bytes are big-endian', () => {
    const { r } = after(
      'mov 5,r0 ; set data,r1 ; loadb [r1+1],r2 ; mov 0x7ff,r3 ; storeb r3,[r1+3] ; load [r1],r4 ; tset [r1],r5 ; load [r1],r6',
      '.word 0x11223344',
    );
    expect([r[0], r[2], r[4], r[5], r[6]]).toEqual([0, 0x22, 0x112233ff, 0x112233ff, 1]);
  });

  test('push and pop of their own pointer', () => {
    const { r } = after(
      'set data+4,r1 ; push r1,[--r1] ; load [r1],r2 ; mov r1,r3 ; pop [r3++],r3',
      '.word 0',
    );
    expect([r[1], r[2], r[3]]).toEqual([8192, 8196, 8196]);
  });

  test('floating point: conversion, comparison and the NaN that x86 makes', () => {
    const state = after(
      'set data,r1 ; fload [r1],f1 ; ftoi f1,r2 ; fload [r1+8],f2 ; ftoi f2,r3 ; fdiv f0,f0,f3 ; fcmp f3,f1',
      '.double -2.75 ; .double 3.0e9',
    );
    expect([state.r[2], state.r[3], state.codes, state.words[7] >>> 0]).toEqual([-2, MIN, V, 0xfff80000]);
    expect(after('mov 1,r1 ; itof r1,f1 ; fcmp f0,f1').codes).toBe(N);
    expect(after('fneg f0,f1 ; fcmp f0,f1').codes).toBe(Z);
  });

  test('instructions take the cycles of the table', () => {
    expect(after('mov 1,r1 ; mul r1,r1,r2 ; div r1,r1,r2 ; fadd f0,f0,f0 ; fsqrt f0,f0').execute).toBe(
      1 + 3 + 20 + 4 + 20,
    );
  });

  // The expected output and counts are those of the BLITZ 2.0 emulator.
  test.each(programs)('$file in 3 frames', ({ file, output, instructions }) => {
    const code = withStart(fs.readFileSync(`${import.meta.dirname}/cases/${file}`, 'utf8'));
    const report = run(code, { engine, frames: 3, diskErrorRate: 0.1 }, { eager });
    expect(report).toMatchObject({ output, instructions });
    expectBalanced(report);
  });
});

test('a store that faults on its second word has stored neither', () => {
  const { kernel } = simulate(
    `set last,r1 ; store r0,[r1] ; mov 1,r2 ; itof r2,f1 ; fstore f1,[r1] ; .bss ; .skip 8188 ; last: .skip 4`,
  );
  while (kernel.step(1) !== 'finished');
  expect(kernel.processes.records[0].reason).toMatch(/store to 0x00004000/);
  expect(kernel.machine.memory.words[2 * 1024 - 1]).toBe(0);
});

test('a string of more pages than there are frames prints once, a read a byte', () => {
  const text = 'abcdefghij'.repeat(100);
  const report = run(
    `mov 2,r1 ; set text,r2 ; mov 1000,r3 ; debug2 ; ${EXIT} ; .data ; text: .ascii "${text}"`,
    { frames: 3, pageSize: 64 },
  );
  expect(report).toMatchObject({ output: text, instructions: 7, references: { fetch: 7, read: 1000 } });
  expectBalanced(report);
});

// The right-hand side is what C's printf("%.15g") gives.
test.each([
  [0, '0'],
  [100, '100'],
  [0.1, '0.1'],
  [1e-5, '1e-05'],
  [0.00012345, '0.00012345'],
  [1e15, '1e+15'],
  [123456789012345, '123456789012345'],
  [100000000000000.5, '100000000000000'],
  [100000000000001.5, '100000000000002'],
  [-2 / 3, '-0.666666666666667'],
  [5e-324, '4.94065645841247e-324'],
  [-0, 'Negative-Zero'],
])('debug2 prints %d as %s', (value, text) => expect(formatDouble(value)).toBe(text));
