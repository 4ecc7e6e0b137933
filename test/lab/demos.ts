import fs from 'node:fs';
import path from 'node:path';
import { firstState, runsInLab } from '../../src/lab/demos.js';
import { Session } from '../../src/lab/engine/session.js';
import { ROOT } from '../support/command.js';
import { complete } from '../support/complete.js';

const demoAt = (file: string) => ({
  name: path.parse(file).name,
  source: fs.readFileSync(path.join(ROOT, file), 'utf8'),
});

export const DEMOS = [
  ...fs.readdirSync(path.join(ROOT, 'programs')).map((file) => `programs/${file}`),
  'src/lab/first-fault.s',
]
  .map(demoAt)
  .filter(runsInLab);

/** The Machine view's state when a demo is chosen, with more options. */
export function machineOf(name: string, options = {}) {
  const { machine } = firstState(DEMOS.find((demo) => demo.name === name));
  return { ...machine, options: { ...machine.options, ...options } };
}

/** Returns a function that makes a move, and gives the beat that is then on show. */
export function open(source) {
  const session = complete(Session.open(source));
  return (to, position?, breakpoints?) => {
    complete(session.move({ to, position, breakpoints }));
    const { beat, stepsTaken, isAtBreakpoint, position: reached } = session.picture();
    return { ...beat, stepsTaken, isAtBreakpoint, position: reached };
  };
}
