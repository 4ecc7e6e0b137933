// Controls made from the table in which each option is defined.
import type { JSX } from 'preact';
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { messageOf } from '../../common/errors.js';
import { flagOf, parseOption } from '../../system/config.js';
import { PRESETS, SYSTEMS, type OptionTable } from '../../system/options.js';
import { EXERCISE_CONTROLS, type Options } from '../state.js';
import { capitalized, classes } from './widgets.js';

interface Props {
  readonly table: OptionTable;
  readonly options: Options;
  onChange(options: Options): void;
}

export const labelOf = (key: string): string =>
  key === 'define'
    ? 'Macros (-D)'
    : capitalized(flagOf(key).replaceAll('-', ' ')).replace(/\b(i?tlb|os\b|asid|l\d)/gi, (short) =>
        short.toUpperCase(),
      );

/** What an option is when it is not given. A preset, a system or a size of memory changes that. */
function defaultOf(key: string, { table, options }: Props): string {
  const preset = Object.entries(PRESETS).find(([name]) => name === options.preset)?.[1];
  const system = Object.entries(SYSTEMS).find(([name]) => name === options.os)?.[1];
  const implied: Options = {
    ...preset?.options,
    ...(table === EXERCISE_CONTROLS && preset?.forTraces),
    ...system,
  };
  if (key === 'frames' && (options.memory ?? 'none') !== 'none') return options.memory;
  return implied[key] ?? table[key].default;
}

function problemWith(name: string, { table, options }: Props): string | undefined {
  try {
    if (name in options) parseOption(name, table[name], options[name]);
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}

function Control(props: Props & { name: string; withHelp?: boolean }): JSX.Element {
  const { name, table, options, onChange, withHelp } = props;
  const { choices, help } = table[name];
  const [id, byDefault, problem] = [useId(), defaultOf(name, props), problemWith(name, props)];
  const set = (value: string): void => {
    const others = Object.fromEntries(Object.entries(options).filter(([key]) => key !== name));
    onChange(value === '' || (choices && value === byDefault) ? others : { ...others, [name]: value });
  };
  const shared = { id, title: help, 'aria-invalid': problem !== undefined };
  return (
    <div class={classes({ control: true, long: table[name].value === 'TEXT' })}>
      <label for={id}>{labelOf(name)}</label>
      {choices ? (
        <select
          {...shared}
          value={options[name] ?? byDefault}
          onChange={(event) => set(event.currentTarget.value)}
        >
          {[...new Set([...(choices.includes(byDefault) ? [] : [byDefault]), ...choices])].map((choice) => (
            <option value={choice}>{choice}</option>
          ))}
        </select>
      ) : (
        <input
          {...shared}
          value={options[name]?.replaceAll('\n', ' / ') ?? ''}
          placeholder={byDefault}
          spellcheck={false}
          autocomplete="off"
          onInput={(event) => set(event.currentTarget.value)}
        />
      )}
      {withHelp && <small class={problem && 'wrong'}>{problem ?? help}</small>}
    </div>
  );
}

/** The main options in place, and all of them in a dialog. An empty field has its default. */
export function OptionControls(props: Props): JSX.Element {
  const { table, options, onChange } = props;
  const names = Object.keys(table);
  const main = names.filter((name) => table[name].lab === 'main');
  const groupOf = (name: string): string => table[name].group ?? 'Input';
  const dialog = useRef<HTMLDialogElement>(null);
  const [isOpen, setOpen] = useState(false);
  useLayoutEffect(() => (isOpen ? dialog.current?.showModal() : undefined), [isOpen]);
  const others = Object.keys(options).filter((key) => !main.includes(key));
  return (
    <div class="options">
      {main.map((name) => (
        <Control {...props} name={name} withHelp={table[name].value === 'TEXT'} />
      ))}
      <button title={others.map(labelOf).join(', ')} onClick={() => setOpen(true)}>
        More{others.length > 0 ? ` (${others.length})` : '…'}
      </button>
      <dialog ref={dialog} aria-label="All options" onClose={() => setOpen(false)}>
        <header>
          <h2>All options</h2>
          <button onClick={() => onChange({})}>Reset to defaults</button>
          <button class="primary" onClick={() => dialog.current?.close()}>
            Done
          </button>
        </header>
        {isOpen &&
          [...new Set(names.map(groupOf))].map((group) => (
            <fieldset class="all-options">
              <legend>{group}</legend>
              {names
                .filter((name) => groupOf(name) === group)
                .map((name) => (
                  <Control {...props} name={name} withHelp />
                ))}
            </fieldset>
          ))}
      </dialog>
    </div>
  );
}
