// Whatever goes into a parser, only a result or an InputError comes out.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test, vi } from 'vitest';
import { parseArguments } from '../../src/cli/parser.js';
import { command as sweepCommand } from '../../src/cli/commands/sweep.js';
import { gridOf } from '../../src/experiments/grid.js';
import { ReplayExperiment } from '../../src/experiments/replay-report.js';
import { POLICIES } from '../../src/policies/registry.js';
import { readBlitzrc } from '../../src/system/blitzrc.js';
import { readConfigFile, resolveMachineConfig, resolveTraceConfig } from '../../src/system/config.js';
import { MACHINE_OPTIONS } from '../../src/system/options.js';
import { timesOf } from '../../src/system/settings.js';
import { assembleSource } from '../../src/toolchain/assembler.js';
import { disassembleExecutable } from '../../src/toolchain/disassembler.js';
import { readExecutable, writeExecutable } from '../../src/toolchain/executable.js';
import { listProgram } from '../../src/toolchain/listing.js';
import { writeObject } from '../../src/toolchain/object-file.js';
import { FORMAT_NAMES } from '../../src/traces/formats/registry.js';
import { parseColumns } from '../../src/traces/hints.js';
import { build, fixture } from '../toolchain/helpers.js';
import { CASES, expectBoth, fuzz, mutate, pick } from './mutate.js';

vi.setConfig({ testTimeout: 60_000 + 10 * CASES });

const text = (bytes: Uint8Array) => Buffer.from(bytes).toString('latin1');
const BINARY = [
  '\0\0\0\0',
  '\xff\xff\xff\xff',
  '\x7f\xff\xff\xfc',
  '\x80\0\0\0',
  '\0\0\0\x01',
  '\0\0\0\x05',
  '\x04',
  '****',
];
const NUMBERS = '0 1 -1 9 .5 e9 e-99 e999 0x ff 4294967296 99999999999999999999'.split(' ');
const SPACES = [' ', '\t', '\n', '\r', '\xc2\xa0', '\xff\xfe', '\0'];

test('assembly', () => {
  const lines = text(fixture('asm/forms.s')).split('\n');
  const prelude = '_entry:\nsize = 4\nlate: far: shared:\n';
  const words = [
    ...NUMBERS,
    ...SPACES,
    ...`( ) [ ] ++ -- >>> " ' \\ = : , r15 f1 _entry late .bss .data .export .import .double`.split(' '),
  ];
  expectBoth(
    fuzz(
      (random) => prelude + text(mutate(random, [0, 0, 0].map(() => pick(random, lines)).join('\n'), words)),
      (source) => [...listProgram(build(source))],
    ),
  );
});

test('objects', () => {
  const source =
    '.export x\n.export y\ny = 3\n_entry: set x,r1\nldaddr x,r2\ncall x\n.data\nx: .word _entry\n.byte x';
  const object = writeObject(assembleSource(source, 'x').module);
  expectBoth(
    fuzz(
      (random) => mutate(random, object, BINARY),
      (bytes) => readExecutable(writeExecutable(build(bytes).executable), 'x'),
    ),
  );
});

test('executables', () => {
  const { executable } = build(fixture('stored/sum.s'));
  const small = writeExecutable({
    ...executable,
    text: executable.text.subarray(0, 64),
    data: executable.data.subarray(0, 32),
  });
  expectBoth(
    fuzz(
      (random) => mutate(random, small, BINARY),
      (bytes) => [...disassembleExecutable(build(bytes).executable)],
    ),
  );
});

const COLUMNS = [
  'page',
  'pid,page',
  'pid,op,address',
  '_,address',
  'page,op',
  'pid,op,_,address',
  'page=lbn,pid=pid',
];

test('traces', () => {
  const files = fs.readdirSync(new URL('../fixtures/traces', import.meta.url));
  const seeds = [
    ...files.map((file) => fixture(`traces/${file}`).subarray(0, 120)),
    '{a, b:w | c}',
    'Q1: 1-2-3',
    '0x10 0x2f',
    '1 R 4096 2\n2 W 8200 1\n1 R 4100 3\n2 R 4096 1\n',
    'pid,lbn,note\nA,1E+00,"a\nb"\n#B,7.0,c\n',
    '“1, 2, and 3.”',
  ];
  const words = [
    ...NUMBERS,
    ...SPACES,
    ...'| : :w , ; " # // * R Page Address pid ==1== -> ( ] a and E+ (nil)'.split(' '),
  ];
  const configs = POLICIES.map(({ name }) => resolveTraceConfig({ policy: name, tick: 2 }));
  expectBoth(
    fuzz(
      (random) => ({
        bytes: mutate(random, pick(random, seeds), words),
        policy: random.below(configs.length),
        hints: {
          pageSizeGiven: random.below(4) === 0,
          typed: random.below(4) === 0,
          skipOtherLines: random.below(4) === 0,
          columns: random.below(3) === 0 ? parseColumns(pick(random, COLUMNS)) : undefined,
          radix: pick(random, [undefined, undefined, 10, 16]),
          format: random.below(4) === 0 ? pick(random, FORMAT_NAMES) : undefined,
        },
      }),
      ({ bytes, policy, hints }) => {
        const experiment = new ReplayExperiment({ name: 't', hints }, [configs[policy]], { steps: true });
        experiment.push(bytes, false);
        // A line that was half read and then dropped would leave a page that nothing refers to.
        const { distinctPages, results } = experiment.report();
        assert.ok(distinctPages <= results[0].faults);
      },
    ),
  );
});

const OPTION_WORDS = [
  ...NUMBERS,
  ...', .. :x % / = - ms cycles ticks K GHz all none " [ ] { } null __proto__'.split(' '),
];

/** Whatever is accepted must give the machine times that it can count. */
function checkGrid(layers: Parameters<typeof gridOf>[1]) {
  for (const point of gridOf(MACHINE_OPTIONS, layers).points.slice(0, 2))
    assert.ok(Object.values(timesOf(resolveMachineConfig(...point))).every(Number.isFinite));
}

test('options', () => {
  const flags = Object.entries(MACHINE_OPTIONS).map(([key, option]) => `--${key}=${option.default}`);
  const ranges = ['--frames 3..9:2', '--page-size 1K..4K', '--disk 5ms,ssd', '--memory-time 3cycles'];
  expectBoth(
    fuzz(
      (random) => text(mutate(random, pick(random, pick(random, [flags, ranges])), OPTION_WORDS)).split(' '),
      (argv) => checkGrid(parseArguments(sweepCommand, argv).layers(MACHINE_OPTIONS)),
    ),
  );
});

test('configuration files', () => {
  const file =
    '{"frames": [4, 8], "policy": "lru", "clock": "2GHz", "asids": true, "disk": "100us", "seed": 12345}';
  expectBoth(
    fuzz(
      (random) => mutate(random, file, [...OPTION_WORDS, ' ']),
      (bytes) => checkGrid([readConfigFile(MACHINE_OPTIONS, bytes, 'c.json')]),
    ),
  );
});

test('.blitzrc', () => {
  const file =
    '! my own settings\nTIME_SLICE 5000\nMEMORY_SIZE 0x1000000\nDISK_SECTOR_COUNT_REGISTER 0xffff14\n';
  expectBoth(
    fuzz(
      (random) => mutate(random, file, [...NUMBERS, ...SPACES, '!']),
      (bytes) => assert.ok(Object.values(readBlitzrc(bytes, 'rc')).every(Number.isSafeInteger)),
    ),
  );
});
