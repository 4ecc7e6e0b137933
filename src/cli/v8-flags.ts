// Settings of V8 that save the host's time or memory. None of them changes a result.
import { setFlagsFromString } from 'node:v8';

/** That of Node 24. Later versions take branch hints unasked. They may drop any flag, and would then complain of it. */
const LAST_V8_WITH_FLAGS = 13.6;

function setWhereKnown(flag: string): void {
  if (Number.parseFloat(process.versions.v8) <= LAST_V8_WITH_FLAGS) setFlagsFromString(flag);
}

/** Translated code says which of its branches are rare. It runs about a fifth faster if V8 reads that. */
export function takeBranchHints(): void {
  setWhereKnown('--experimental-wasm-branch-hinting');
}

export function tuneForOneMachine(): void {
  // Code that V8 swaps in while the interpreter's loop is running cannot treat the machine's arrays as
  // constants. It takes twice as long, and V8 may never replace it.
  setFlagsFromString('--no-use-osr');
  // A fault's objects die young. Over millions of faults V8 would still take up to 40 MB more for them.
  setWhereKnown('--semi-space-growth-factor=1');
  takeBranchHints();
}
