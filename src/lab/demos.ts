// A demo's header ends with the commands to try. The lab sets itself up from them.
import { expand } from '../experiments/grid.js';
import { flagOf } from '../system/config.js';
import {
  BEGINNING,
  FIRST_COMPARISON,
  FIRST_EXERCISE,
  MACHINE_CONTROLS,
  type CompareState,
  type LabState,
  type Options,
} from './state.js';

export interface Demo {
  readonly name: string;
  readonly source: string;
}

const COMMAND = /^(?:!|\/\/) +pagewalk (?:run|sweep) (.*)/m;
const SWEEP = /^(?:!|\/\/) +pagewalk sweep (.*)/m;
const DEFAULT_FRAME_RANGE = '4..32:4';

/** A kernel for `boot` is not a program that the lab can run. */
export const runsInLab = ({ source }: Demo): boolean => COMMAND.test(source);

/** The options of the first such command, each with its text and the values that this stands for. */
function optionsIn(source: string, command: RegExp): { key: string; given: string; values: string[] }[] {
  const words = command.exec(source)?.[1].split(/ +/) ?? [];
  return Object.entries(MACHINE_CONTROLS).flatMap(([key, option]) => {
    const place = words.indexOf(key === 'define' ? '-D' : `--${flagOf(key)}`);
    const given = words[place + 1];
    return place < 0 ? [] : { key, given, values: expand(key, option, given).map(String) };
  });
}

/** The first of a list and the middle of a range, but the most copies. */
function machineOptions(source: string): Options {
  const entries = optionsIn(source, COMMAND).map(({ key, given, values }) => {
    const inRange = values[key === 'copies' ? values.length - 1 : values.length >> 1];
    return [key, given.includes('..') ? inRange : given.split(',')[0]];
  });
  return Object.fromEntries(entries) as Options;
}

/** The demo's sweep if it has one, and otherwise a few policies against frames. */
function comparisonOf(source: string, options: Options): CompareState {
  const lists = optionsIn(source, SWEEP).filter(({ values }) => values.length > 1);
  const listOf = (wanted: string): (typeof lists)[number] | undefined =>
    lists.find(({ key }) => key === wanted);
  // A range makes a better axis than a list.
  const varied = lists
    .filter(({ key }) => key !== 'policy')
    .map(({ key, given }) => ({ option: key, values: given }))
    .sort((a, b) => Number(b.values.includes('..')) - Number(a.values.includes('..')));
  const variesMore = varied.some(({ option }) => option !== 'frames');
  const policies = listOf('policy')?.values.filter((policy) => policy !== 'opt') ?? FIRST_COMPARISON.policies;
  return {
    subject: 'program',
    policies: variesMore ? [options.policy ?? MACHINE_CONTROLS.policy.default] : policies,
    frames:
      listOf('frames')?.given ?? (options.frames ? `3..${2 * Number(options.frames)}` : DEFAULT_FRAME_RANGE),
    varied: variesMore ? varied : undefined,
    measure: 'auto',
  };
}

export function withDemo(state: LabState, { name, source }: Demo): LabState {
  const options = machineOptions(source);
  return {
    ...state,
    machine: { demo: name, source, options, position: BEGINNING },
    compare: comparisonOf(source, options),
  };
}

export function firstState(demo: Demo): LabState {
  const machine = { demo: '', source: '', options: {}, position: BEGINNING };
  const blank: LabState = { view: 'machine', machine, exercise: FIRST_EXERCISE, compare: FIRST_COMPARISON };
  return { ...withDemo(blank, demo), compare: FIRST_COMPARISON };
}
