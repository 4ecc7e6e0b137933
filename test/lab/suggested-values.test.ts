import { expect, test } from 'vitest';
import { expand } from '../../src/experiments/grid.js';
import { suggestedValues } from '../../src/lab/suggested-values.js';
import { resolveMachineConfig, resolveTraceConfig } from '../../src/system/config.js';
import { MACHINE_OPTIONS, TRACE_OPTIONS } from '../../src/system/options.js';

test.each([
  ['a program', MACHINE_OPTIONS, resolveMachineConfig],
  ['a trace', TRACE_OPTIONS, resolveTraceConfig],
])('every option of %s starts with several values that can be run', (_, table, resolve) => {
  for (const [key, option] of Object.entries(table).filter(([name]) => name !== 'policy')) {
    const values = expand(key, option, suggestedValues(table, key, ''));
    expect(values.length, key).toBeGreaterThan(1);
    for (const value of values) resolve({ [key]: value });
  }
});

test("a macro starts with values around the source's own", () => {
  expect(suggestedValues({}, 'define', '#ifndef ROWS\n#define ROWS 64\n#endif\n')).toBe('ROWS=32,64,128');
});
