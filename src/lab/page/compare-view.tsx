import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { TRACE_OPTIONS, type OptionTable } from '../../system/options.js';
import { PLOTS } from '../../views/sweep-report.js';
import type { Compared } from '../engine/compare.js';
import type { Task } from '../engine/protocol.js';
import { EXERCISE_CONTROLS, MACHINE_CONTROLS, MAX_VARIED, MEASURES, SUBJECTS, variedIn } from '../state.js';
import type { CompareState, LabState, Varied } from '../state.js';
import { suggestedValues } from '../suggested-values.js';
import { Findings } from './findings.js';
import { labelOf } from './option-controls.js';
import { useTask } from './use-task.js';
import { capitalized, PolicyPicker, Results, Select, TaskStatus } from './widgets.js';

interface Props {
  readonly state: LabState;
  readonly trace: File | undefined;
  onChange(change: Partial<CompareState>): void;
}

const MAX_INSTRUCTIONS = 50_000_000;

const plotLabel = (measure: CompareState['measure']): string =>
  measure === 'auto' ? 'What the option acts on' : capitalized(PLOTS[measure].label);

interface VariedProps {
  readonly table: OptionTable;
  readonly source: string;
  readonly varied: readonly Varied[];
  onChange(varied: readonly Varied[]): void;
}

/** A row for each option that varies, and an empty one while there is room for another. */
function VariedControls({ table, source, varied, onChange }: VariedProps): JSX.Element {
  const rows = [...varied, { option: '', values: '' }].slice(0, MAX_VARIED);
  const set = (i: number, row: Varied): void => onChange(rows.with(i, row).filter(({ option }) => option));
  return (
    <div class="varied">
      {rows.map(({ option, values }, i) => {
        const names = Object.keys(table).filter(
          (key) => key !== 'policy' && !varied.some((other, k) => k !== i && other.option === key),
        );
        return (
          <>
            <Select
              label={i === 0 ? 'Vary' : 'And vary'}
              values={[...new Set([...(i > 0 ? [''] : []), ...names, option])]}
              chosen={option}
              nameOf={(key) => labelOf(key) || 'Nothing else'}
              onChoose={(key) =>
                set(i, { option: key, values: key in table ? suggestedValues(table, key, source) : '' })
              }
            />
            {option && (
              <div class="control">
                <label for={`values-${i}`}>{i === 0 ? 'Values' : 'Its values'}</label>
                <input
                  id={`values-${i}`}
                  value={values}
                  onInput={(event) => set(i, { option, values: event.currentTarget.value })}
                />
              </div>
            )}
          </>
        );
      })}
      <small>
        Such as{' '}
        {varied.some(({ option }) => option === 'define') && (
          <>
            <code>N=4,8</code> for a macro, or{' '}
          </>
        )}
        <code>3..12</code>, <code>8..64:8</code>, <code>4..256:x2</code> or <code>4,8,16</code>.
      </small>
    </div>
  );
}

const CONTROLS = {
  program: MACHINE_CONTROLS,
  references: Object.fromEntries(Object.entries(EXERCISE_CONTROLS).filter(([key]) => key in TRACE_OPTIONS)),
};

/** The comparison for another subject, without what that one lacks. */
function withSubject(compare: CompareState, subject: CompareState['subject']): CompareState {
  const kept = variedIn(compare).filter(({ option }) => option in CONTROLS[subject]);
  const varied = kept.length > 0 ? kept : variedIn({ ...compare, varied: undefined });
  if (subject === 'references')
    return {
      ...compare,
      subject,
      varied,
      measure: compare.measure === 'utilization' ? 'auto' : compare.measure,
    };
  return {
    ...compare,
    subject,
    policies: compare.policies.filter((policy) => policy !== 'denning'),
    // The machine cannot run in fewer than 3 frames.
    varied: varied.map(({ option, values }) => ({
      option,
      values: option === 'frames' ? values.replace(/^[12](?=\.\.)/, '3') : values,
    })),
  };
}

export function CompareView({ state: { machine, exercise, compare }, trace, onChange }: Props): JSX.Element {
  const { subject, policies, measure } = compare;
  const varied = variedIn(compare);
  const task = useTask<Compared>(
    useMemo((): Task => {
      const references = { content: trace ?? exercise.references, options: exercise.options };
      const run = subject === 'program' ? machine : references;
      const comparison = { subject: run, policies, varied, maxInstructions: MAX_INSTRUCTIONS };
      return { type: 'compare', comparison };
    }, [
      machine.source,
      machine.options,
      machine.input,
      exercise,
      trace,
      subject,
      policies,
      JSON.stringify(varied),
    ]),
  );
  const subjects = {
    program: `${machine.demo || 'Your program'}, from Machine`,
    references: `${trace?.name ?? 'The string'}, from Exercise`,
  };
  return (
    <main class="view compare">
      <aside>
        <fieldset>
          <legend>Run, with its options</legend>
          {SUBJECTS.map((each) => (
            <label>
              <input
                type="radio"
                name="subject"
                checked={each === subject}
                onChange={() => onChange(withSubject(compare, each))}
              />
              {subjects[each]}
            </label>
          ))}
        </fieldset>
        <VariedControls
          table={CONTROLS[subject]}
          source={machine.source}
          varied={varied}
          onChange={(changed) =>
            onChange({ varied: changed, measure: changed[0].option === varied[0].option ? measure : 'auto' })
          }
        />
        <Select
          label="Plot"
          values={MEASURES.filter((each) => subject === 'program' || each !== 'utilization')}
          chosen={measure}
          nameOf={plotLabel}
          onChoose={(each) => onChange({ measure: each })}
        />
        <PolicyPicker
          chosen={policies}
          except={subject === 'program' ? ['opt', 'denning'] : ['opt']}
          onChange={(changed) => onChange({ policies: changed })}
        />
        <TaskStatus task={task} />
      </aside>
      <Results task={task}>{task.result && <Findings {...task.result} measure={measure} />}</Results>
    </main>
  );
}
