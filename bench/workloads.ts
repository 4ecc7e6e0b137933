// Whole processes on long programs, beside the original emulator.
import fs from 'node:fs';
import path from 'node:path';
import { duel, figure, footprint, race, ROUNDS, secondsOf, show, times } from './measure.js';
import { EMPTY, execute, pagewalk, peer, save, scratch } from './peers.js';

const FOLDER = path.resolve('bench/workloads');
export const WORKLOADS = JSON.parse(fs.readFileSync(`${FOLDER}/expected.json`, 'utf8')) as {
  file: string;
  output: string;
  instructions: number;
}[];

export function link(file: string, start: 'hosted' | 'bare'): string {
  const executable = path.join(scratch, `${file}.${start}`);
  pagewalk('asm', `${FOLDER}/start-${start}.s`, `${FOLDER}/${file}`, '-o', executable);
  return executable;
}

const original = (blitz: string, executable: string): string =>
  execute(blitz, ['-g', executable, '-i', EMPTY], {
    stdio: [fs.openSync(save('commands', 'quit\n'), 'r'), 'pipe', 'pipe'],
  });

const checked = (run: () => string, expected: string) => (): void => {
  if (!run().includes(expected.trim())) throw new Error(`a run did not print ${expected}`);
};

export function benchWorkloads(): void {
  const blitz = peer('BLITZ_BIN', 'blitz');
  const results = WORKLOADS.map(({ file, output, instructions }) => {
    const [hosted, bare] = [link(file, 'hosted'), link(file, 'bare')];
    const tasks = [
      () => pagewalk('run', hosted, '--frames', '1024', '--engine', 'interpreter'),
      () => pagewalk('run', hosted, '--frames', '1024'),
      () => pagewalk('boot', bare, '-i', EMPTY, '--engine', 'interpreter'),
      () => pagewalk('boot', bare, '-i', EMPTY),
      ...(blitz ? [() => original(blitz, bare)] : []),
    ];
    return {
      file,
      rates: race(tasks.map((task) => checked(task, output))).map((seconds) => instructions / seconds / 1e6),
    };
  });
  const meanOf = (some: typeof results): number[] =>
    some[0].rates.map(
      (_, i) => some.reduce((product, { rates }) => product * rates[i], 1) ** (1 / some.length),
    );
  show(
    'Millions of instructions a second, whole process',
    ['workload', 'run, interpreter', 'run', 'boot, interpreter', 'boot', ...(blitz ? ['original'] : [])],
    [...results, { file: 'geometric mean', rates: meanOf(results) }].map(({ file, rates }) => [
      file,
      ...rates.map((rate, i) =>
        blitz && i < 4 ? `${rate.toFixed(0)} (${times(rate / rates[4])})` : rate.toFixed(0),
      ),
    ]),
  );
}

/** Compiled code, with what gcc's build of each prints. The original has no kernel to run them on. */
const C_WORKLOADS = { 'tree.c': '86719', 'words.c': '1359799070' };

export function benchCompiled(): void {
  const rows = Object.entries(C_WORKLOADS).map(([file, output]) => {
    const executable = path.join(scratch, `${file}.out`);
    pagewalk('cc', `${FOLDER}/${file}`, '-o', executable);
    const run = (engine: string): string =>
      pagewalk('run', executable, '--frames', '1024', '--engine', engine, '--json');
    const { instructions } = JSON.parse(run('translator')) as { instructions: number };
    const seconds = race(['interpreter', 'translator'].map((engine) => checked(() => run(engine), output)));
    return [file, instructions, ...seconds.map((each) => instructions / each / 1e6)];
  });
  show(
    'Compiled C: millions of instructions a second, whole process',
    ['workload', 'instructions', 'interpreter', 'translator'],
    rows,
  );
}

/** `BENCH_KERNEL` names a kernel that ends by itself. If there is a `DISK` beside it, each run gets a copy. */
export function benchKernel(): void {
  const [blitz, name] = [peer('BLITZ_BIN', 'blitz'), process.env.BENCH_KERNEL];
  if (!name) console.log('BENCH_KERNEL is not set, so no compiled kernel is timed.');
  if (!blitz || !name) return;
  const kernel = path.resolve(name);
  const disk = path.join(path.dirname(kernel), 'DISK');
  const timed = (run: () => string) => (): number => {
    if (fs.existsSync(disk)) fs.copyFileSync(disk, path.join(scratch, 'DISK'));
    return secondsOf(run);
  };
  const boot = (...options: string[]): string => pagewalk('boot', kernel, '-i', EMPTY, ...options);
  const rivals = {
    original: () => original(blitz, kernel),
    interpreter: () => boot('--engine', 'interpreter'),
  };
  const rows = Object.entries(rivals).map(([rival, run]) => {
    const { first, second, ratio } = duel([timed(() => boot()), timed(run)], {
      warmUp: 1,
      samples: 4 * ROUNDS,
    });
    return [rival, first, second, ratio];
  });
  const { instructions } = JSON.parse(boot('--json')) as { instructions: number };
  show(
    `A compiled kernel of ${figure(instructions)} instructions`,
    ['rival', 'boot, s', "rival's, s", 'ratio'],
    rows,
  );
}

export function benchMemory(): void {
  const runs = [
    ...WORKLOADS.map(({ file }) => ({ file, frames: '1024' })),
    { file: 'sieve.s', frames: '32' },
  ];
  show(
    'Peak MB',
    ['workload', 'frames', 'first 45 million instructions', 'the whole run'],
    runs.map(({ file, frames }) => {
      const args = ['run', link(file, 'hosted'), '--frames', frames];
      return [
        file,
        frames,
        footprint(...args, '--max-instructions', '45000000').megabytes,
        footprint(...args).megabytes,
      ];
    }),
  );
}
