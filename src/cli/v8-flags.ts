// Settings of V8 that save the host's time or memory. None of them changes a result.
import { setFlagsFromString } from 'node:v8';

const [V8_OF_NODE_20, V8_OF_NODE_24] = [11.3, 13.6];

/** A later V8 may have dropped the flag, and would then complain of it. */
function setUpTo(version: number, flag: string): void {
  if (Number.parseFloat(process.versions.v8) <= version) setFlagsFromString(flag);
}

/** Translated code says which of its branches are rare, and runs about a fifth faster if V8 reads that. Node 25 always does. */
export function takeBranchHints(): void {
  setUpTo(V8_OF_NODE_24, '--experimental-wasm-branch-hinting');
}

export function tuneForOneMachine(): void {
  // Code that V8 swaps in while the interpreter's loop is running cannot treat the machine's arrays as
  // constants. It takes twice as long, and V8 may never replace it.
  setFlagsFromString('--no-use-osr');
  // A fault's objects are soon garbage. Without this flag, V8 takes up to 40 MB more over millions of faults.
  setUpTo(V8_OF_NODE_24, '--semi-space-growth-factor=1');
  takeBranchHints();
}

/** Most compilations end before V8's optimisation helps, so V8 should wait longer. Node 22 has no such flag. */
export function tuneForCompiler(): void {
  setUpTo(V8_OF_NODE_20, '--interrupt-budget=500000');
}
