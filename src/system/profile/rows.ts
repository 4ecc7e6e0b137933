// The rows of a profile, and the way from a program's addresses to them.
import { hex } from '../../common/format.js';
import type { Program } from '../../toolchain/program.js';
import { nearestLabel, sourceLineAt, variablesOf } from '../../toolchain/source-map.js';
import { Counts, worstFirst, type Profile } from './counts.js';

export class LineRow extends Counts {
  /** The place in `Rows.variables` of the heap blocks from this line, once it has any. */
  heapVariable: number | undefined = undefined;

  constructor(
    readonly file: string,
    readonly line: number,
    readonly text: string,
    readonly library: boolean,
  ) {
    super();
  }
}

const byText = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);
const inSourceOrder = (a: LineRow, b: LineRow): number =>
  +a.library - +b.library || byText(a.file, b.file) || a.line - b.line || byText(a.text, b.text);

export class VariableRow extends Counts {
  constructor(readonly name: string) {
    super();
  }
}

/** The rows of a whole run. Processes that run the same program add to the same rows. */
export class Rows {
  readonly other = new VariableRow('other');
  readonly code = new VariableRow('code');
  readonly stack = new VariableRow('stack');
  readonly variables = [this.other, this.code, this.stack];
  private readonly names = new Set(this.variables.map(({ name }) => name));
  private readonly globals = new Map<string, VariableRow>();
  private readonly lines = new Map<string, LineRow>();

  lineAt(program: Program, pc: number): LineRow {
    const source = sourceLineAt(program, pc);
    const { file, line, text } = source ?? {
      file: program.name,
      line: 0,
      text: nearestLabel(program, pc)?.replace(/\+\d+$/, '') ?? '',
    };
    const key = `${file}:${line}:${text}`;
    const row = this.lines.get(key) ?? new LineRow(file, line, text.trim(), source?.library ?? false);
    this.lines.set(key, row);
    return row;
  }

  /** If another variable has the name already, the address tells the two apart. */
  global(program: Program, name: string, address: number): VariableRow {
    const key = `${program.name}:${name}:${address}`;
    let row = this.globals.get(key);
    if (!row) {
      const names = [name, `${name} at ${hex(address)}`];
      row = new VariableRow(names.find((each) => !this.names.has(each)) ?? `${names[1]} in ${program.name}`);
      this.names.add(row.name);
      this.globals.set(key, row);
      this.variables.push(row);
    }
    return row;
  }

  heapVariableOf(line: LineRow): number {
    const place = line.line > 0 ? `${line.file}:${line.line}` : line.text;
    return (line.heapVariable ??= this.variables.push(new VariableRow(`malloc at ${place}`)) - 1);
  }

  toProfile(): Profile {
    const used = <Row extends Counts>(rows: Iterable<Row>): Row[] =>
      [...rows]
        .filter(({ references, cacheMisses, faults }) => references + cacheMisses + faults > 0)
        .sort(worstFirst);
    return {
      lines: used([...this.lines.values()].sort(inSourceOrder)).map(
        ({ file, line, text, library, references, tlbMisses, cacheMisses, faults, stallCycles }) => {
          return { file, line, text, library, references, tlbMisses, cacheMisses, faults, stallCycles };
        },
      ),
      variables: used(this.variables).map(({ name, references, tlbMisses, cacheMisses, faults }) => {
        return { name, references, tlbMisses, cacheMisses, faults };
      }),
    };
  }
}

interface Global {
  readonly start: number;
  readonly end: number;
  readonly row: VariableRow;
}

/** One program's lines and global variables, by address. */
export class ProgramRows {
  private readonly textStart: number;
  private readonly textEnd: number;
  /** For each word that has been run: in the text by its index, and elsewhere by its address. */
  private readonly textLines: (LineRow | undefined)[];
  private readonly otherLines = new Map<number, LineRow>();
  /** Runs that are not in the rows yet: how many start at each word of text. So a run of any length is quick to count. */
  private readonly starts: Float64Array;
  /** Two counts for each word: the runs that end there with no reference to data, and those that end with one. */
  private readonly ends: Float64Array;
  private readonly globals: Global[];
  /** The global that was found last, which is likely to be next too. */
  private recent: Global;
  /** Of the text and the globals. */
  private readonly end: number;

  constructor(
    private readonly program: Program,
    private readonly rows: Rows,
  ) {
    const { textAddress, text } = program.executable;
    this.textStart = textAddress;
    this.textEnd = textAddress + text.length;
    this.textLines = Array<undefined>(text.length >> 2).fill(undefined);
    this.starts = new Float64Array(text.length >> 2);
    this.ends = new Float64Array(2 * this.starts.length);
    // The program's own variables are named first, so that one of the library's never takes their name.
    const variables = variablesOf(program).filter(({ size }) => size > 0);
    this.globals = [false, true]
      .flatMap((isLibrary) => variables.filter(({ library }) => library === isLibrary))
      .map(({ name, address, size }) => {
        return { start: address, end: address + size, row: rows.global(program, name, address) };
      })
      .sort((a, b) => a.start - b.start);
    this.recent = { start: 0, end: 0, row: rows.other };
    this.end = this.globals.reduce((last, { end }) => Math.max(last, end), this.textEnd);
  }

  lineAt(pc: number): LineRow {
    const index = (pc - this.textStart) >> 2;
    if (index >= 0 && index < this.textLines.length)
      return (this.textLines[index] ??= this.rows.lineAt(this.program, pc));
    let row = this.otherLines.get(pc);
    if (!row) this.otherLines.set(pc, (row = this.rows.lineAt(this.program, pc)));
    return row;
  }

  /** Counts the fetches of some instructions in a row, and the last one's reference to data, if any. See `settle`. */
  countRun(pc: number, instructions: number, data: 0 | 1): void {
    const { starts, ends } = this;
    const first = (pc - this.textStart) >> 2;
    const last = first + instructions - 1;
    if (first >= 0 && last < starts.length) {
      starts[first]++;
      ends[2 * last + data]++;
    } else {
      for (let i = 0; i < instructions; i++) this.lineAt(pc + 4 * i).references++;
      this.lineAt(pc + 4 * instructions - 4).references += data;
    }
  }

  /** Adds what `countRun` has counted to the rows. */
  settle(): void {
    const { starts, ends } = this;
    let fetches = 0;
    starts.forEach((started, index) => {
      const [withoutData, withData] = [ends[2 * index], ends[2 * index + 1]];
      fetches += started;
      if (fetches > 0) this.lineAt(this.textStart + 4 * index).references += fetches + withData;
      fetches -= withoutData + withData;
    });
    starts.fill(0);
    ends.fill(0);
  }

  /** The first variable that has a byte in the word at an address. The text counts as `code`. */
  variableAt(address: number): VariableRow | undefined {
    const { globals, recent } = this;
    if (address >= recent.start && address < recent.end) return recent.row;
    if (address >= this.end) return undefined;
    let [low, high] = [0, globals.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (globals[middle].end > address) high = middle;
      else low = middle + 1;
    }
    if (low < globals.length && globals[low].start < address + 4) return (this.recent = globals[low]).row;
    return address >= this.textStart && address < this.textEnd ? this.rows.code : undefined;
  }
}
