import type { Medium } from './controller.js';

/** The host stores sectors in groups of this many. */
export const EXTENT_SECTORS = 32;
/** A view takes about 110 bytes, which is too much to keep beside a smaller sector than this. */
const MIN_SIZE_TO_KEEP_VIEW = 2048;

class Extent {
  readonly bytes: Uint8Array;
  /** Views are kept because making one is slow. They are not state, and the `#` hides them from the debugger. */
  readonly #views: Uint8Array[] = [];

  constructor(private readonly sectorSize: number) {
    this.bytes = new Uint8Array(EXTENT_SECTORS * sectorSize);
  }

  sector(index: number): Uint8Array {
    const { bytes, sectorSize } = this;
    const view = this.#views[index] ?? bytes.subarray(index * sectorSize, (index + 1) * sectorSize);
    if (sectorSize >= MIN_SIZE_TO_KEEP_VIEW) this.#views[index] = view;
    return view;
  }
}

/** A large disk of which the host keeps only what has been written. The rest reads as zeros. */
export class SparseMedium implements Medium {
  /** A page table entry has 27 bits for a page's place on disk. */
  readonly sectors = 2 ** 27;
  private readonly extents = new Map<number, Extent>();

  constructor(private readonly sectorSize: number) {}

  read(sector: number): Uint8Array | undefined {
    return this.extents.get((sector / EXTENT_SECTORS) | 0)?.sector(sector % EXTENT_SECTORS);
  }

  write(sector: number, content: Uint8Array): void {
    const index = (sector / EXTENT_SECTORS) | 0;
    let extent = this.extents.get(index);
    if (!extent) this.extents.set(index, (extent = new Extent(this.sectorSize)));
    extent.bytes.set(content, (sector % EXTENT_SECTORS) * this.sectorSize);
  }

  /** Lets the host forget an extent that is no longer in use. */
  discard(extent: number): void {
    this.extents.delete(extent);
  }
}
