import { Access } from '../../../isa/traps.js';
import { InputError } from '../../common/errors.js';
import { plural, quote, sum } from '../../common/format.js';
import { MACHINE_OPTIONS } from '../../system/options.js';
import { succeeded } from '../../system/report.js';
import { Simulation } from '../../system/simulation.js';
import { cyclesPerNs, oneOf } from '../../system/values.js';
import { logLines } from '../../views/narration.js';
import { formatProfile } from '../../views/profile-report.js';
import { formatReport } from '../../views/run-report.js';
import { Timeline } from '../../views/timeline.js';
import { C_FLAGS } from '../c-input.js';
import { JSON_FLAG, type Command } from '../command.js';
import { drive } from '../drive.js';
import { AtomicFile, optionalFile } from '../files.js';
import { FILE_FLAG, loadJob, namedPaths } from '../inputs.js';
import { catchInterrupt, notYetShown, stderr, stdout, warn } from '../terminal.js';
import { tuneForOneMachine } from '../v8-flags.js';

const RECORD_FORMATS = ['plain', 'din'] as const;
/** Dinero's labels, for each `Access`. */
const DIN_LABELS = [2, 0, 1];
const MERGED_PROCESSES =
  'pagewalk: warning: the format din has no processes, so a replay will take these for one: ' +
  'to keep them apart, leave out --record-format din';

export const command: Command = {
  usage: 'run <program>... [options] [-- arguments]',
  summary: 'Run programs as processes, and report what their memory cost',
  notes: "A program is a demo's name, a C or assembly source, or a BLITZ executable.",
  flags: {
    ...JSON_FLAG,
    profile: { help: 'count the faults, misses and references of each line and each variable' },
    log: { help: 'narrate every fault, step by step' },
    record: { value: 'FILE', help: 'write the references as a trace for `replay`' },
    recordFormat: {
      value: 'NAME',
      choices: RECORD_FORMATS,
      help: 'plain, or din, which keeps fetches apart',
    },
    timeline: { value: 'FILE', help: 'write Chrome trace events, for Perfetto' },
    ...C_FLAGS,
    ...FILE_FLAG,
    save: {
      value: 'NAME=PATH',
      help: 'copy a file back from the simulated disk at the end; may be repeated',
    },
  },
  options: MACHINE_OPTIONS,
  examples: [
    ['run matrix-columns', 'a demo that faults at nearly every step'],
    ['run rows-vs-columns --profile', 'which line and which array fault'],
    ['run hello --log --frames 3', 'each fault, step by step'],
    ['run mine.c -D N=64 --frames 8 -- data.txt', 'your own program, with a macro and an argument'],
    [
      'run mine.s --policy lru --frames 8 --page-size 256 --json',
      'assembly, and a report for a script to read',
    ],
    ['run thrashing --copies 6 --allocation pff --load-control', 'several processes under load control'],
  ],

  async run(args) {
    const job = await loadJob(args);
    const format = args.read('recordFormat', oneOf(...RECORD_FORMATS)) ?? 'plain';
    const savePaths = namedPaths(args, 'save');
    const simulation = new Simulation({ ...job, profile: args.has('profile') });
    const { kernel } = simulation;
    const signal = catchInterrupt();
    const saves = [...savePaths].map(([name, path]) => ({
      name,
      file: new AtomicFile(path, { savesEdits: true }),
    }));
    const [trace, timelineFile] = [optionalFile(args.get('record')), optionalFile(args.get('timeline'))];

    const json = args.has('json');
    if (!json) kernel.console.output.sendTo((text) => stdout.writeBytes(text));
    if (trace)
      kernel.references.addSink((pid, address, access) =>
        trace.write(traceLine(format, kernel.processes.created > 1 ? pid : undefined, address, access)),
      );
    const timeline =
      timelineFile && new Timeline(kernel, cyclesPerNs(job.config.clock), (text) => timelineFile.write(text));
    if (timeline) simulation.addListener((event) => timeline.listen(event));
    // Standard output holds nothing but the object when it is JSON.
    const log = args.has('log') ? (json ? stderr : stdout) : undefined;
    if (log) {
      const { style } = log.screen;
      simulation.addListener((event) => log.writeLines(logLines(kernel, event, style)));
    }

    tuneForOneMachine();
    await drive(simulation, signal, { describeProgress: () => describeProgress(simulation) });
    log?.flush();
    const report = simulation.report();
    if (json) stdout.writeJson(report);
    else {
      const lines = formatReport({ ...report, notices: notYetShown(report.notices) }, stdout.screen.style);
      stdout.writeLines([...(stdout.hasWritten ? [''] : []), ...lines]);
      if (report.profile)
        stdout.writeLines([
          '',
          ...formatProfile(report.profile, cyclesPerNs(job.config.clock), stdout.screen),
        ]);
    }

    timeline?.finish();
    timelineFile?.commit();
    trace?.commit();
    if (trace && format === 'din' && kernel.processes.created > 1) warn([MERGED_PROCESSES]);
    if (report.stop === 'finished' && !kernel.memory.driver.broken) saveFiles(simulation, saves);
    else if (saves.length > 0) warn(['pagewalk: nothing was saved, since the run was cut short']);
    return succeeded(report) ? 0 : 1;
  },
};

function describeProgress({ kernel, rehearsal }: Simulation): string {
  const { machine, faults } = rehearsal?.kernel ?? kernel;
  const instructions = plural(machine.ledger.instructions, 'instruction');
  if (rehearsal) return `first pass, to learn the future: ${instructions}`;
  return `${instructions}, ${plural(sum(Object.values(faults.counts)), 'fault')}; Ctrl-C reports on the run so far`;
}

function traceLine(format: string, pid: number | undefined, address: number, access: Access): string {
  const digits = (address >>> 0).toString(16).padStart(8, '0');
  const fields =
    format === 'din' ? `${DIN_LABELS[access]} ${digits}` : `${digits} ${access === Access.Write ? 'W' : 'R'}`;
  return `${fields}${pid ? ` ${pid}` : ''}\n`;
}

/** Saves all that exist before it complains of one that does not. */
function saveFiles(simulation: Simulation, saves: readonly { name: string; file: AtomicFile }[]): void {
  const missing = saves.filter(({ name, file }) => {
    const content = simulation.readFile(name);
    if (content) file.write(content).commit();
    return !content;
  });
  if (missing.length > 0)
    throw new InputError(
      `--save: the simulated disk has no file ${missing.map(({ name }) => quote(name)).join(' or ')}`,
    );
}
