import type { JournalEntry, Ledger, Progress } from '../../drivers/driver.js';

/** A tab's progress is kept until this many other tabs have written since. */
const MAX_TABS = 200;
/** Rows of this many tables may be added in turn, and still be noted as one run for each. */
const OPEN_RUNS = 8;

export const emptyLedger = (): Ledger => ({ tabs: {}, forgotten: 0 });

/** Whether the ledger has the entry, is ready for it, or lacks an earlier one of its tab. */
export function turnOf(ledger: Ledger, entry: JournalEntry): 'past' | 'now' | 'later' {
  const progress = ledger.tabs[entry.tab];
  // A browser that crashes can bring back an entry that was removed.
  if (!progress && entry.time <= ledger.forgotten) return 'past';
  const next = Math.max(progress?.number ?? 0, entry.saved) + 1;
  return entry.number < next ? 'past' : entry.number === next ? 'now' : 'later';
}

/** The progress of a tab, to be added to. */
export function progressOf(ledger: Ledger, tab: string, lineage: string): Progress {
  const progress = (ledger.tabs[tab] ??= {
    number: 0,
    time: 0,
    lineage,
    rows: [],
    tables: [],
    conflicts: [],
  });
  if (progress.lineage !== lineage) Object.assign(progress, { lineage, rows: [], tables: [] });
  return progress;
}

export function addRow(rows: Progress['rows'], name: number, id: number): void {
  for (let i = rows.length - 1; i >= 0 && i >= rows.length - OPEN_RUNS; i--) {
    const run = rows[i];
    if (run[0] + run[2] === name && run[1] + run[2] === id) return void run[2]++;
  }
  rows.push([name, id, 1]);
}

/** The id that the row of this birth name was given. */
export function idOfRow(ledger: Ledger, lineage: string, name: number): number | undefined {
  for (const tab in ledger.tabs) {
    if (ledger.tabs[tab].lineage !== lineage) continue;
    for (const [first, id, count] of ledger.tabs[tab].rows) {
      if (name >= first && name < first + count) return id + name - first;
    }
  }
}

export function trim(ledger: Ledger): void {
  const tabs = Object.entries(ledger.tabs);
  if (tabs.length <= MAX_TABS) return;
  for (const [tab, { time }] of tabs.sort(([, a], [, b]) => b.time - a.time).slice(MAX_TABS)) {
    ledger.forgotten = Math.max(ledger.forgotten, time);
    delete ledger.tabs[tab];
  }
}
