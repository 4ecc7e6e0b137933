// The values that Compare starts with when an option is chosen, so that it draws something at once.
import type { OptionTable } from '../system/options.js';

/** For options whose default is 0 or a word, or has a more telling range than its multiples. */
const SUGGESTED_VALUES: Readonly<Record<string, string>> = {
  frames: '4..32:4',
  memory: '16K,32K,64K,128K',
  pageSize: '512..16K',
  addressBits: '24,28,32',
  tlbEntries: '2..64:x2',
  itlbEntries: '1..16:x2',
  tlb2Entries: '8..128:x2',
  walkCache: '0,2,8',
  l1iSize: '1K..64K:x2',
  l1dSize: '1K..64K:x2',
  l2Size: '16K..1M:x2',
  l3Size: '256K..4M:x2',
  copies: '1..8',
  levels: '1..3',
  cluster: '1..16:x2',
  freeLow: '0,1,2',
  freeHigh: '0,1,2',
  disk: '100us,1ms,8ms',
  diskErrorRate: '0,0.1,0.2',
  maxInstructions: '1000,10000,100000',
};

const multiples = (amount: number, unit = ''): string =>
  [1, 2, 4].map((times) => `${times * amount}${unit}`).join();

/** `source` is the program, whose first `#ifndef` names the macro to vary. */
export function suggestedValues(table: OptionTable, key: string, source: string): string {
  if (key === 'define') {
    const [, name = 'N', value = '2'] = /^#ifndef (\w+)\s+#define \1 (\d+)\s/m.exec(source) ?? [];
    return `${name}=${multiples(Math.ceil(Number(value) / 2))}`;
  }
  const [, amount = '1', unit] = /^(\d+)(\D*)$/.exec(table[key].default) ?? [];
  return SUGGESTED_VALUES[key] ?? table[key].choices?.join() ?? multiples(Number(amount), unit);
}
