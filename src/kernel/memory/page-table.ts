import { Entry, makeEntry } from '../../../isa/page-table-entry.js';
import { Protection } from '../../../isa/system-calls.js';
import type { Mmu } from '../../hardware/mmu/mmu.js';
import type { PageTable } from '../../hardware/mmu/walker.js';
import { FrameState, type Frame, type Mapping, type Page } from './page.js';

/** Keeps every page table entry true to its page, in a table of any kind. */
export class PageTableEntries {
  /** In all address spaces. */
  mappings = 0;

  constructor(
    readonly table: PageTable,
    private readonly mmu: Mmu,
    private readonly emulateBits: boolean,
  ) {}

  /** Whether U or M is set, in the kernel's record or by the hardware in any entry for the page. */
  hasBit(frame: Frame, bit: Entry.Used | Entry.Modified): boolean {
    if (bit === Entry.Used ? frame.used : frame.modified) return true;
    for (let mapping = frame.page.mappings; mapping; mapping = mapping.next)
      if (this.table.read(mapping.location) & bit) return true;
    return false;
  }

  /** Copies U and M from the page's entries, or `only` one, to its frame. It must come before an entry is rewritten. */
  collectBits({ frame, mappings }: Page, only?: Mapping): void {
    for (let mapping = only ?? mappings; frame && mapping; mapping = only ? undefined : mapping.next) {
      const entry = this.table.read(mapping.location);
      if (entry & Entry.Used) frame.used = true;
      if (entry & Entry.Modified) frame.modified = true;
    }
  }

  /** Rewrites every entry for a page from the kernel's records. */
  updateEntries(page: Page): void {
    for (let mapping = page.mappings; mapping; mapping = mapping.next) this.updateEntry(mapping);
  }

  /** Rewrites one entry after its mapping has changed, and loses neither U nor M. */
  refresh(mapping: Mapping): void {
    const { page } = mapping;
    mapping.copyOnWrite = !mapping.shared && (page.cache !== undefined || page.mappings?.next !== undefined);
    this.collectBits(page, mapping);
    this.updateEntry(mapping);
  }

  clearUsed(frame: Frame): void {
    this.collectBits(frame.page);
    if (!frame.used) return;
    frame.used = false;
    this.updateEntries(frame.page);
  }

  /** Adds a mapping to its page's list. The first mapper stays first, and may lose W. */
  attach(mapping: Mapping): void {
    const first = mapping.page.mappings;
    mapping.next = first?.next;
    if (first) first.next = mapping;
    else mapping.page.mappings = mapping;
    if (first) this.refresh(first);
    this.refresh(mapping);
    this.mappings++;
  }

  /** Takes a mapping off its page, and clears its entry. A mapper left alone may gain W. */
  detach(mapping: Mapping): void {
    const { page } = mapping;
    this.collectBits(page, mapping);
    if (this.table.read(mapping.location) & Entry.Present)
      this.mmu.invalidate(mapping.number, mapping.space.asid);
    this.table.write(mapping.location, 0);
    if (page.mappings === mapping) page.mappings = mapping.next;
    for (let other = page.mappings; other; other = other.next)
      if (other.next === mapping) other.next = mapping.next;
    if (page.mappings && !page.mappings.next) this.refresh(page.mappings);
    this.mappings--;
  }

  /** A present entry that changes is taken out of the TLB, which would otherwise keep the old one. */
  private updateEntry({ page, protection, copyOnWrite, location, number, space }: Mapping): void {
    const { frame, sector } = page;
    let bits = protection & Protection.Read ? Entry.Readable : 0;
    if (protection & Protection.Write && !copyOnWrite) bits |= Entry.Writable;
    const present = frame !== undefined && frame.state === FrameState.Present;
    if (present && this.emulateBits) {
      // The soft faults that these provoke are how the kernel learns U and M.
      if (!frame.modified) bits &= ~Entry.Writable;
      if (!frame.used) bits = 0;
    } else if (present) {
      if (frame.used) bits |= Entry.Used;
      if (frame.modified) bits |= Entry.Modified;
    }
    const entry = present ? makeEntry(frame.number, bits | Entry.Present) : makeEntry(sector, bits);
    const old = this.table.read(location);
    if (old === entry) return;
    this.table.write(location, entry);
    if (old & Entry.Present) this.mmu.invalidate(number, space.asid);
  }
}
