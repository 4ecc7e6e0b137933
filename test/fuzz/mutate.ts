// Damages good inputs at random. FUZZ_CASES sets the cases for each target, and FUZZ_SEED the seed.
import { expect } from 'vitest';
import { InputError } from '../../src/common/errors.js';
import { Random, Stream } from '../../src/common/random.js';

export const CASES = Number(process.env.FUZZ_CASES ?? 1000);
const SEED = Number(process.env.FUZZ_SEED ?? 1);

export const pick = <T>(random: Random, items: readonly T[]): T => items[random.below(items.length)];

/** A few deletions, copies, changed bytes and insertions from a dictionary. */
export function mutate(
  random: Random,
  original: Uint8Array | string,
  dictionary: readonly string[],
): Uint8Array {
  let bytes = Buffer.from(original);
  for (let edits = 1 + random.below(4); edits > 0; edits--) {
    const [at, from] = [random.below(bytes.length + 1), random.below(bytes.length + 1)];
    const word = Buffer.from(pick(random, dictionary), 'latin1');
    const [removed, added] = pick<[number, Uint8Array]>(random, [
      [1 + random.below(8), Buffer.of()],
      [0, bytes.subarray(from, from + random.below(24))],
      [1, Buffer.of(random.below(256))],
      [0, word],
      [word.length, word],
      [random.below(8) === 0 ? bytes.length : 0, word],
    ]);
    bytes = Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + removed)]);
  }
  return new Uint8Array(bytes);
}

/** Counts the results and the refusals. Anything else is thrown, with the input that caused it. */
export function fuzz<T>(generate: (random: Random) => T, target: (input: T) => unknown) {
  const random = new Random(SEED, Stream.Policy);
  const outcomes = { results: 0, refusals: 0 };
  for (let i = 0; i < CASES; i++) {
    const input = generate(random);
    try {
      target(input);
      outcomes.results++;
    } catch (cause) {
      if (cause instanceof InputError && !/undefined(?! symbol)|\[object/.test(cause.message))
        outcomes.refusals++;
      else throw new Error(`case ${i}: ${shown(input)}`, { cause });
    }
  }
  return outcomes;
}

/** Shows that the inputs are neither all good nor all hopeless. */
export function expectBoth({ results, refusals }: ReturnType<typeof fuzz>) {
  expect(Math.min(results, refusals)).toBeGreaterThan(CASES / 100);
}

const shown = (input: unknown) =>
  JSON.stringify(input, (_, value) =>
    value instanceof Uint8Array ? Buffer.from(value).toString('latin1') : value,
  );
