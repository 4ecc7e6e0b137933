import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/common/errors.js';
import { parseColumns } from '../../src/traces/hints.js';
import { read, readWith, SEEDED } from './helpers.js';

test.each([
  ['1 5\n2 5\n1 6:w', '--columns pid,page', '1:5 2:5 1:6:w'],
  ['1:5\n2:5:w\n1:6:r', '--columns pid,page', '1:5 2:5:w 1:6'],
  ['5:w 1\n5 2', '--columns page,pid', '1:5:w 2:5'],
  ['1,5:w\n2,5', '--columns pid,page', '1:5:w 2:5'],
  ['(1, 4096)\n(2, 8192)', '--columns pid,address', '1:1 2:2'],
  ['ed 7\nvi 7\ned 8', '--columns pid,page', 'ed:7 vi:7 ed:8'],
  ['1 heap\n2 heap\n1 stack', '--columns pid,page', '1:heap 2:heap 1:stack'],
  ['10 0\n11 1\n12 W', '--columns page,op', '10 11:w 12:w'],
  ['1f 0\n20 1', '--columns page,op --radix 16', '31 32:w'],
  ['3 40960\n0 45060 90112', '--columns _,address --radix 10', '10 11'],
  ['3 40960\n0 45060', '--columns _,address --radix 16', '0x40 0x45'],
  ['00401000 x\n00402000 y', '--columns address', '0x401 0x402'],
  ['100 3 0 0\n7 0 0 1\n200 1 0 2', '--columns page,count', '100 101 102 200'],
  ['0xfffff800 2', '--columns address,count', '0xfffff 0x100000'],
  ['a b,,7\nc d,x,8', '--columns _,_,page', '7 8'],
  ['1\t\t7\n2\t\t8', '--columns pid,page', '1:7 2:8'],
  ['1\u00a07 9\n2\u00a08 9\n3\u00a05 9', '--columns _,page', '7 8 5'],
  ['I 0401ab70,3\nS 0401bb70,8', '--columns op,address', '0x401a 0x401b:w'],
  ['process page\n1 7\n2 7', '--columns pid,page', '1:7 2:7'],
  ['pid,page\n1,a\n2,a', '--columns pid,page', '1:a 2:a'],
  ['1 7\n  # 2 8\n// 3 9\n1 8', '--columns _,page', '7 8'],
  [
    'START 4\n4 w 1a2b00 9\nSTOP 4\n4 r 3c0000 0',
    '--columns pid,op,address --skip-other-lines',
    '4:0x1a2:w 4:0x3c0',
  ],
  ['4 7\nSTART 5\n5 7\n4 8', '--columns pid,page --skip-other-lines', '4:7 5:7 4:8'],
  ['1\n2\n9 oops\n3', '--skip-other-lines', '1 2 3'],
  ['time,kind,lbn\n1,R,900\n2,W,901', '--columns page=lbn,op=kind', '900 901:w'],
  ['A trace\nZeit;Seite Nr.\n1;7\n2;0', '--columns page=seitenr', '7 0'],
  ['who block\nann 7\nbob 7', '--columns page=block,pid=who', 'ann:7 bob:7'],
  ['# time, object, size\n1, 7, 512\n2, 8, 512', '--columns page=object', '7 8'],
  ['page,note\n1,"first\n7,line"\n2,second', '', '1 2'],
  ['"page\nnumber",op\n1,R\n2,W', '', '1 2:w'],
  ['```csv\npage\n7\n8\n```', '', '7 8'],
  ['step,page\n#1,4\n# a remark\n#2,5\n3,6', '', '4 5 6'],
  ['step,address\n#1,0x1000\n#2,2f00', '', '0x1 0x2'],
  ['pid,address,op\nA,00401000,R\nB,00401000,W', '', 'A:0x401 B:0x401:w'],
  ['address\n0000000000401000\n0000000000402000', '', '0x401 0x402'],
  ['pid,page,op\n1E+00,7.00E+00,0\n2.0,1.2E+01,1.0', '', '1:7 2:12:w'],
  ['1.0e+00\n4.096e+03\n7.0e+00', '', '1 4096 7'],
  ['2 408ed4\n0 10019d94\n4 0\n5 0\n1 10019d98', '', '0x408 0x10019 0x10019:w'],
  ['i 408ed4 4\nm 10019d94 4\nc 0 0\nw 3001ad98 4\nv 0 0', '', '0x408 0x10019 0x3001a:w'],
  ['i 408ed4 4\nm 10019d94 4', '--format din-extended', '0x408 0x10019'],
  ['0x4004e1: W 0x7ffc1a20\n0x4004e5: R (nil)\n#eof', '', '0x7ffc1:w 0x0'],
])('%j with %j is %s', (text, options, refs) => {
  const trace = readWith(text, options);
  expect(trace.refs).toBe(refs);
  expect(trace.distinct).toBe(new Set(refs.replaceAll(':w', '').split(' ')).size);
});

test.each([
  ['1 7 x\n2 8 y', '--columns pid,page', /column 3 was ignored/],
  ['Time,Page\n1,7', '', /column 1 \("Time"\) was ignored/],
  ['l 0x1000 7\ns 0x2000 12', '', /third column was ignored; --columns/],
  [
    '4 7\nSTART 5\n5 7\nSTOP',
    '--columns pid,page --skip-other-lines',
    /2 other lines were skipped, from line 2, "START 5"/,
  ],
])('%j with %j has a note, and no warning', (text, options, note) => {
  expect(readWith(text, options)).toMatchObject({
    notes: expect.arrayContaining([expect.stringMatching(note)]),
    warnings: [],
  });
});

test.each([
  ['4 7\nSTART 5\n5 7', '--columns pid,page', /"START" was read as a process.*--skip-other-lines/],
  ['pid,page\n1,7\nNaN,7\n2,7', '', /"NaN" was read as a process/],
  ['pid,page\ned,7\nEd.,7', '', /"ed" and "Ed." were read as two names/],
  ['4 7\nx\ny', '--columns _,page --skip-other-lines', /most of the trace/],
  ['page\n1.23E+05\n7', '', /"1.23E\+05" may have been rounded/],
])('%j with %j is warned of', (text, options, warning) => {
  expect(readWith(text, options).warnings).toEqual([expect.stringMatching(warning)]);
});

test.each([
  ['page,op\n7,R\n8,X', '', /^t:3: .*"X" in column 2 \("op"\) is no operation/],
  ['page,op\n7,R\n8', '', /^t:3: .*column 2 \("op"\) is missing/],
  ['page,op\n7,R\n8,R,9', '', /^t:3: .*"9" in column 3 lies beyond the header/],
  ['note,page\n"a\nb",7\nc,7.5\nd,8', '', /^t:4: .*"7.5" in column 2 \("page"\) is no page number/],
  ['page,note\n7,"open\n8,x', '', /^t:2: .*column 2 \("note"\) opens a quotation mark that is never closed/],
  ['address\n4096\n1.40737E+14', '', /^t:3: .*has lost digits/],
  [
    '1;12\n1;13\n1;7 000\n2;8 000\n1;14',
    '--columns pid,page',
    /^t:3: .*"7 000" in column 2 is no page number/,
  ],
  ['7 1\n8 9999999', '--columns page,count', /^t:2: .*column 2 is no count from 0 to 1,048,576/],
  [
    'time,lbn\n1,7',
    '--columns page=block',
    /no column named "block"; the likeliest header has "time", "lbn"/,
  ],
  ['2 408ed4\n0 10019d94\n1 4,d084', '', /^t:3: .*does not fit the format din/],
  ['1 7', '--columns pid,page --format din', /either --columns or --format din/],
])('%j with %j is refused', (text, options, message) => {
  expect(() => readWith(text, options)).toThrow(message);
});

test.each([
  ['pid,adress', /not "adress".*address/],
  ['pid,op', /either a page or an address/],
  ['page,address', /either a page or an address/],
  ['pid,pid,page', /pid twice/],
  ['page=', /needs a column's name/],
  ['pid,page=lbn', /by its place.*by its header/],
])('--columns %s is refused', (text, message) => {
  expect(() => parseColumns(text)).toThrow(message);
});

test('a quoted line break may lie across the edge of the window', () => {
  const pages = Array.from({ length: 9000 }, (_, i) => i % 97);
  const text = `page,note\n${pages.map((page) => `${page},"one\n999,two\n998,three"\n`).join('')}`;
  expect(read(text).refs).toBe(pages.join(' '));
  expect(() => read(`${text}x,y`)).toThrow(`t:${2 + 3 * pages.length}: `);
});

describe('a trace in any layout, separator and encoding', () => {
  const reference = fc.record({
    pid: fc.integer({ min: 1, max: 3 }),
    page: fc.integer({ min: 0, max: 40 }),
    write: fc.boolean(),
  });
  const style = fc.record({
    roles: fc
      .shuffledSubarray(['pid', 'op', '_', '_'])
      .chain((others) =>
        fc
          .tuple(fc.constantFrom('page', 'address'), fc.nat(others.length))
          .map(([role, at]) => others.toSpliced(at, 0, role)),
      ),
    separator: fc.constantFrom(' ', '   ', '\t', ',', ', ', ';', ':', '|', '\u00a0'),
    operations: fc.constantFrom(['R', 'W'], ['l', 's'], ['0', '1'], ['READ', 'WRITE']),
    number: fc.constantFrom('decimal', 'prefixed', 'padded'),
    pidPrefix: fc.constantFrom('', 'P'),
    isQuoted: fc.boolean(),
    hasHeader: fc.boolean(),
    end: fc.constantFrom('\n', '\r\n', '\r', '\n\n'),
    encoding: fc.constantFrom('utf8', 'bom', 'utf16le', 'utf16be', 'latin1'),
    chunk: fc.integer({ min: 1, max: 600 }),
  });
  type Style = typeof style extends fc.Arbitrary<infer T> ? T : never;
  type Reference = typeof reference extends fc.Arbitrary<infer T> ? T : never;

  function written(
    references: Reference[],
    { roles, separator, operations, number, pidPrefix, isQuoted, hasHeader, end, encoding }: Style,
  ) {
    const digits = (value: number) =>
      number === 'decimal'
        ? `${value}`
        : number === 'prefixed'
          ? `0x${value.toString(16)}`
          : value.toString(16).padStart(8, '0');
    const rows = references.map(({ pid, page, write }, i) =>
      roles.map(
        (role) =>
          ({
            pid: pidPrefix + pid,
            op: operations[+write],
            page: `${page}`,
            address: digits(page * 4096 + 2748),
            _: `${i}`,
          })[role],
      ),
    );
    const text = [...(hasHeader ? [roles.map((role) => (role === '_' ? 'time' : role))] : []), ...rows]
      .map((row) => row.map((field) => (isQuoted ? `"${field}"` : field)).join(separator) + end)
      .join('');
    if (encoding === 'utf8' || encoding === 'latin1') return Buffer.from(text, encoding);
    const bytes = Buffer.from(`\ufeff${text}`, encoding === 'bom' ? 'utf8' : 'utf16le');
    return encoding === 'utf16be' ? bytes.swap16() : bytes;
  }

  /** Pages are numbered by their first appearance, so that spellings do not matter. */
  const shapeOf = (pages: string[], writes: boolean[]) =>
    pages.map((page, i) => `${pages.indexOf(page)}${writes[i] ? 'w' : ''}`);
  const expected = (references: Reference[], { roles }: Style) =>
    shapeOf(
      references.map(({ pid, page }) => `${roles.includes('pid') && pid}:${page}`),
      references.map(({ write }) => write && roles.includes('op')),
    );
  const found = (refs: string) =>
    shapeOf(
      refs.replaceAll(':w', '').split(' '),
      refs.split(' ').map((ref) => ref.endsWith(':w')),
    );
  const trace = fc.array(reference, { minLength: 4, maxLength: 50, size: 'max' });

  test('reads back the same under --columns', () => {
    const check = (references: Reference[], style: Style) => {
      const { refs } = read(written(references, style), {
        columns: parseColumns(style.roles.join()),
        chunk: style.chunk,
      });
      expect(found(refs)).toEqual(expected(references, style));
    };
    fc.assert(fc.property(trace, style, check), { ...SEEDED, numRuns: 3 * SEEDED.numRuns });
  });

  test('with no options reads back the same, or is refused or warned of', () => {
    const check = (references: Reference[], style: Style) => {
      let trace;
      try {
        trace = read(written(references, style), { chunk: style.chunk });
      } catch (error) {
        if (error instanceof InputError) return void expect(error.message).toMatch(/--columns|--radix/);
        throw error;
      }
      // Two notes say how a column was taken that could be anything.
      const isDeclared = trace.notes.some((note) => /third column/.test(note));
      // A lone column of numbers may be pages, whatever it was meant to be.
      const isLoneColumn = style.roles.join() === 'address' && !trace.addresses;
      if (trace.warnings.length === 0 && !isDeclared && !isLoneColumn)
        expect(found(trace.refs)).toEqual(expected(references, style));
    };
    fc.assert(fc.property(trace, style, check), { ...SEEDED, numRuns: 3 * SEEDED.numRuns });
  });

  test('is read whole by the options that a refusal guesses', () => {
    expect.hasAssertions();
    const check = (references: Reference[], style: Style) => {
      const bytes = written(references, style);
      try {
        read(bytes);
      } catch (error) {
        const guess = /^ {2}(--columns.*)$/m.exec((error as Error).message)?.[1];
        if (guess)
          expect(readWith(bytes, guess).refs.split(' ').length).toBeGreaterThanOrEqual(references.length);
      }
    };
    fc.assert(fc.property(trace, style, check), { ...SEEDED, numRuns: 2 * SEEDED.numRuns });
  });
});
