import fc from 'fast-check';
import fs from 'node:fs';
import { afterEach, expect, test, vi } from 'vitest';
import { InputError } from '../../src/common/errors.js';
import { Debugger } from '../../src/debugger/debugger.js';
import { HostedTarget } from '../../src/debugger/target.js';
import { adoptPolicy } from '../../src/policies/user-policy.js';
import { resolveMachineConfig } from '../../src/system/config.js';
import { writeExecutable } from '../../src/toolchain/executable.js';
import { DEBUG_COMMAND_NAMES } from '../../src/views/debug-console.js';
import { workspace } from '../support/command.js';
import { FILE_BYTES, generateFamily } from '../support/families.js';
import { dice, generateProgram } from '../support/generate.js';
import { call, cases, demo, program, withStart } from '../support/machine.js';
import { anyMachine } from '../support/options.js';
import { say } from './frames.js';

const { pagewalk, at } = workspace();
const open = (programs, options = {}, more = {}) =>
  new Debugger(
    () => new HostedTarget({ programs: [programs].flat(), config: resolveMachineConfig(options), ...more }),
  );
const LOOK = ['where', 'registers', 'tlb', 'pagetable', 'frames', 'processes', 'disk'];
const stateOf = (session) => ({
  shown: say(session, ...LOOK),
  report: session.target.simulation.report(),
  memory: session.target.core.memory.words.join(),
});

/** Makes every slice of a move seem long, so that checkpoints come thick and fast. */
function hurryTheClock() {
  let now = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => (now += 300));
}
afterEach(() => vi.restoreAllMocks());

test('going back restores everything, across faults, DMA, fork and exec', () => {
  hurryTheClock();
  const files = new Map([
    ['file', new Uint8Array(FILE_BYTES)],
    ['other', writeExecutable(program(call(1, 5)).executable)],
  ]);
  fc.assert(
    fc.property(
      fc.nat(),
      anyMachine,
      fc.array(fc.integer({ min: 1, max: 900 }), { minLength: 6, maxLength: 10 }),
      (seed, machine, moves) => {
        const programs = [
          withStart(generateProgram(seed, { items: 20, laps: 30 })),
          program(generateFamily(seed, new DataView(new ArrayBuffer(FILE_BYTES)), { next: 0 })),
        ];
        const options = { ...machine, pageSize: Math.min(4096, machine.pageSize) };
        const [wanderer, straight] = [open(programs, options, { files }), open(programs, options, { files })];
        moves.forEach((length, i) => say(wanderer, i % 3 === 2 ? `back ${length}` : `step ${length}`));
        say(wanderer, 'back 17');
        say(straight, `step ${wanderer.moment.instructions}`);
        expect(stateOf(wanderer)).toEqual(stateOf(straight));
        expect(say(wanderer, 'continue')).toBe(say(straight, 'continue'));
        expect(stateOf(wanderer)).toEqual(stateOf(straight));
      },
    ),
    cases(25),
  );
});

test('going back under translated code, and from the end', () => {
  hurryTheClock();
  const [wanderer, straight] = [
    open(demo('quicksort'), { frames: 8 }),
    open(demo('quicksort'), { frames: 8, engine: 'interpreter' }),
  ];
  say(wanderer, 'continue', 'back 1000000', 'step 500000', 'back 3');
  say(straight, `step ${wanderer.moment.instructions}`);
  expect(stateOf(wanderer)).toEqual(stateOf(straight));
});

test("a user's policy that keeps its state in a closure goes back too", () => {
  const roundRobin = adoptPolicy((frames) => {
    let hand = 0;
    return {
      victim() {
        while (!frames.mayTake(++hand % frames.count));
        return hand % frames.count;
      },
    };
  }, './mine.mjs');
  const [wanderer, straight] = [1, 2].map(() =>
    open(
      demo('loop'),
      { frames: 5, policy: './mine.mjs' },
      { ownPolicies: new Map([['./mine.mjs', roundRobin]]) },
    ),
  );
  say(wanderer, 'step 500', 'back 200');
  say(straight, 'step 300');
  expect(stateOf(wanderer)).toEqual(stateOf(straight));
});

test.each([
  'break page',
  'watch pages+4096',
  'catch fault',
  'catch eviction',
  'catch interrupt',
  'catch tlb-miss',
])('reverse-continue retraces %s', (condition) => {
  hurryTheClock();
  const session = open(demo('loop'), { frames: 4 });
  say(session, condition);
  const stops = Array.from({ length: 5 }, () => say(session, 'continue'));
  expect(new Set(stops).size).toBe(5);
  expect(Array.from({ length: 4 }, () => say(session, 'rc'))).toEqual(stops.slice(0, 4).reverse());
  expect(say(session, 'rc')).toContain('start of the run');
});

test('a breakpoint stops once for each execution, however often it faults', () => {
  const session = open(demo('loop'), { frames: 3, policy: 'fifo' });
  say(session, 'break 15');
  const counts = Array.from({ length: 4 }, () => (say(session, 'c'), session.moment.instructions));
  expect(counts).toEqual([5, 12, 19, 26]);
});

test('looking changes nothing, and sees pages that are on the disk', () => {
  const [looker, blind] = [1, 2].map(() => open(demo('loop'), { frames: 4, policy: 'lru' }));
  say(looker, 'step 100');
  expect(say(looker, 'x/1d pages', 'translate pages+5')).toMatch(
    /<pages>: {2}1\n[^]*0000000000 │ 0000000010 │ 000000000101[^]*P = 0\nA reference would fault/,
  );
  say(looker, ...LOOK, 'disassemble', 'x/9c 0x70', 'x 0x40000000');
  expect(say(looker, 'continue')).toBe(say(blind, 'continue'));
  expect(stateOf(looker)).toEqual(stateOf(blind));
});

test('any line gives a reply or a clear error', () => {
  const { below, pick } = dice(7);
  const words = [
    ...DEBUG_COMMAND_NAMES,
    ...[
      'pages',
      '$sp',
      'r16',
      '+',
      '-',
      '/4x',
      '/0i',
      '/99999',
      '0x',
      '0xffffffff',
      '4294967296',
      '-1',
      '3',
      '1e9',
      '*',
      ':',
      'loop:15',
      'fault',
      'info',
      '#',
      '\0',
      'é',
      'constructor',
    ],
  ];
  const session = open(demo('belady'), { frames: 3 });
  let refused = 0;
  for (let i = 0; i < Math.max(3000, Number(process.env.FUZZ_CASES ?? 0)); i++) {
    const line = [pick(words), ...Array.from({ length: below(3) }, () => pick(words))].join(
      pick([' ', ' ', '']),
    );
    try {
      say(session, line);
    } catch (error) {
      expect(error, line).toBeInstanceOf(InputError);
      refused++;
    }
  }
  expect(refused).toBeGreaterThan(100);
});

test('a script on standard input survives a bad command, and a kernel can be debugged without changing its disk', () => {
  const { stdout, stderr, status } = pagewalk(
    'debug hello',
    'stpe\nbreak nowhere\nbreak print\ncontinue\necho MARK\ncontinue\n',
  );
  expect([status, stderr]).toEqual([0, expect.stringMatching(/did you mean "step"[^]*"nowhere"/)]);
  expect(stdout).toMatch(/hello.s:\d+\tprint:[^]*MARK\nHello, virtual memory!\nThe run is over/);

  pagewalk('boot --create-disk DISK --tracks 1');
  const before = fs.readFileSync(at('DISK'));
  const look = 'echo MARK\nregisters\ntlb\npagetable\ndisk\nx/8x 0x100000\ncontinue\n';
  const [straight, wandered] = ['step 85000', 'continue\nback 3000\nrc\nstep 90000\nback 5000'].map(
    (moves) => pagewalk('debug --boot pager-kernel', `${moves}\n${look}`).stdout.split('MARK')[1],
  );
  expect(wandered).toBe(straight);
  expect(straight).toContain('paging worked');
  expect(fs.readFileSync(at('DISK')).equals(before)).toBe(true);
});
