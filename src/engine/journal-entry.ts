// What tabs store about each other's writes. Both shapes are part of the stored format.

/** Some transactions of one tab, in a form that any tab can do again. It never changes once made. */
export interface JournalEntry {
  /** Random, and new each time a tab opens the database. */
  tab: string;
  /** Counts up from 1 in each tab. */
  number: number;
  /** The tab's entries up to this number were known to be saved. */
  saved: number;
  time: number;
  /** That of the data which it changed. Row ids mean nothing in another. */
  lineage: string;
  /** Plain data and bytes, which only a replayer reads. */
  writes: unknown;
}

/** How far each tab's entries are part of a saved state. */
export interface Ledger {
  tabs: Record<string, Progress>;
  /** The time of the newest progress that was left out to keep this small. */
  forgotten: number;
}

export interface Progress {
  number: number;
  time: number;
  lineage: string;
  /** Runs of rows that the entries added: the first's birth name, its id, and how many follow on. */
  rows: [name: number, id: number, count: number][];
  /** Tables that the tab made and that turned out to exist, each with the id of that one. */
  tables: [number, number][];
  /** Why some of the entries were left out, for their tab to hear. */
  conflicts: string[];
}

/** What is saved beside the pages. */
export interface SavedState {
  /** New with every import. */
  lineage: string;
  /** The first release saved none. */
  ledger?: Ledger;
}

export function isSaved({ ledger }: SavedState, tab: string, number: number): boolean {
  return number <= (ledger?.tabs[tab]?.number ?? 0);
}
