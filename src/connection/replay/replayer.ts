import type { JournalEntry, Replayer, SavedState } from '../../drivers/driver.js';
import { messageOf, reportUncaught, StorageError } from '../../support/errors.js';
import { randomToken } from '../../support/random.js';
import { uniqueError } from '../../tables/indexes/index-schema.js';
import { OperationLog } from '../../tables/operation-log.js';
import type { Connection } from '../handles/connection.js';
import { importInto } from '../maintenance/maintenance.js';
import { addRow, emptyLedger, progressOf, trim, turnOf } from './ledger.js';
import { Replay } from './replay.js';
import { WritesMaker, type UnsavedRows, type Write, type Writes } from './writes.js';

/** Makes entries of a connection's writes, keeps them until they are saved, and applies any tab's exactly once. */
export class ConnectionReplayer implements Replayer {
  readonly #log = new OperationLog();
  readonly #maker = new WritesMaker();
  readonly #tab = randomToken();
  /** What the database in memory has, saved or not. */
  #ledger = emptyLedger();
  #lineage = '';
  /** The entries in it that are not saved, those of other tabs too, in the order in which it got them. */
  #unsaved: JournalEntry[] = [];
  #lastNumber = 0;
  #lastSaved = 0;
  readonly #conflictsHeard = new Set<string>();

  constructor(private readonly connection: Connection) {
    connection.gate.log = this.#log;
  }

  get hasNewWrites(): boolean {
    return this.#log.operations.length > 0;
  }

  get hasUnsaved(): boolean {
    return this.#unsaved.length > 0 || this.hasNewWrites;
  }

  seal(): JournalEntry | undefined {
    if (!this.hasNewWrites) return undefined;
    const writes = this.#maker.make(this.#log.operations.splice(0));
    if (writes.imported) this.#lineage = randomToken();
    const [tab, lineage, time] = [this.#tab, this.#lineage, Date.now()];
    const entry = {
      tab,
      number: ++this.#lastNumber,
      saved: this.#lastSaved,
      time,
      lineage,
      writes,
    };
    Object.assign(progressOf(this.#ledger, tab, lineage), { number: entry.number, time });
    this.#unsaved.push(entry);
    return entry;
  }

  checkpoint(): [SavedState, () => void] {
    this.connection.catalogue.restamp();
    const [count, number, rows] = [this.#unsaved.length, this.#lastNumber, this.#maker.unsaved];
    if (number > this.#lastSaved) {
      // Entries that are made while this save is under way will still use these names.
      const own = progressOf(this.#ledger, this.#tab, this.#lineage);
      Object.assign(own, { rows: [], tables: [], conflicts: [] });
      for (const names of rows.values()) names.forEach((name, id) => addRow(own.rows, name, id));
    }
    trim(this.#ledger);
    const included = Array.from(rows.values(), (names) => [names, [...names.keys()]] as const);
    const saved = () => {
      this.#unsaved.splice(0, count);
      this.#lastSaved = number;
      for (const [names, ids] of included) for (const id of ids) names.delete(id);
    };
    return [{ lineage: this.#lineage, ledger: structuredClone(this.#ledger) }, saved];
  }

  replay(others: JournalEntry[], reloaded?: SavedState): void {
    if (!reloaded && !others.some((entry) => turnOf(this.#ledger, entry) === 'now')) return;
    const { gate, catalogue } = this.connection;
    const problems: StorageError[] = [];
    gate.hold(0, 'write', () => {
      const before = this.#maker.unsaved;
      const rows: UnsavedRows = reloaded ? new Map() : before;
      if (reloaded) this.#restart(reloaded, problems);
      // What a tab that is gone wrote before this one did must not overwrite it.
      const waiting = inOrder([...(reloaded ? this.#unsaved : []), ...others]);
      const applied = reloaded ? [] : [...this.#unsaved];
      let replay = new Replay(catalogue, this.#ledger, this.#lineage, rows);
      try {
        for (const entry of waiting) {
          if (!this.#isNext(entry)) continue;
          if ((entry.writes as Writes | undefined)?.imported) {
            replay = this.#import(entry, rows, problems) ?? replay;
          }
          this.#apply(entry, replay, problems);
          applied.push(entry);
        }
      } finally {
        // Applying them has logged them again.
        this.#log.operations = [];
      }
      [this.#unsaved, this.#maker.unsaved] = [applied, rows];
      if (reloaded) this.#renumber(before, replay);
    });
    for (const error of problems) {
      if (!this.#conflictsHeard.has(error.message)) this.report(error);
      if (this.hasUnsaved) this.#conflictsHeard.add(error.message);
    }
    if (problems.length === 0) this.#conflictsHeard.clear();
  }

  report(error: Error): void {
    const tell = () => this.connection.report(error) || reportUncaught(error);
    // While the database is being opened, there is no handle yet.
    if (this.connection.handles.size > 0) tell();
    else setTimeout(tell);
  }

  /** Another tab may have applied some of this one's entries, and has then noted what became of them. */
  #restart({ lineage, ledger }: SavedState, problems: StorageError[]): void {
    const { catalogue } = this.connection;
    if (lineage !== this.#lineage) catalogue.replaced();
    this.#lineage = lineage;
    this.#ledger = ledger ? structuredClone(ledger) : emptyLedger();
    const own = this.#ledger.tabs[this.#tab];
    if (!own || own.number <= this.#lastSaved) return;
    this.#lastSaved = own.number;
    for (const message of own.conflicts) problems.push(new StorageError('MISMATCH', message));
    for (const [made, found] of own.tables) {
      const table = catalogue.byId(found);
      if (table) catalogue.merge(made, table);
    }
  }

  #isNext(entry: JournalEntry): boolean {
    if (entry.tab !== this.#tab) return turnOf(this.#ledger, entry) === 'now';
    return entry.number > Math.max(this.#lastSaved, this.#ledger.tabs[this.#tab]?.number ?? 0);
  }

  #import(entry: JournalEntry, rows: UnsavedRows, problems: StorageError[]): Replay | undefined {
    try {
      importInto(this.connection, (entry.writes as Writes).imported!);
    } catch (error) {
      return void problems.push(this.#lost(entry, error));
    }
    rows.clear();
    this.#lineage = entry.lineage;
    return new Replay(this.connection.catalogue, this.#ledger, this.#lineage, rows);
  }

  #apply(entry: JournalEntry, replay: Replay, problems: StorageError[]): void {
    const { gate } = this.connection;
    const progress = progressOf(this.#ledger, entry.tab, this.#lineage);
    const keepsIds = entry.lineage === this.#lineage;
    const redo = (writes: Write[]) => {
      const { tables } = entry.writes as Writes;
      const applyAll = () =>
        writes.forEach((write) => replay.apply(write, tables[write.table], keepsIds, progress));
      try {
        // Most lone writes are refused before they change anything, and need no savepoint.
        if (writes.length === 1 && writes[0].type !== 'insert') applyAll();
        else gate.transaction(applyAll);
      } catch (error) {
        const isMismatch = error instanceof StorageError && error.code === 'MISMATCH';
        const conflict = isMismatch ? error : uniqueError(error, tables[writes[0].table].name);
        if (!conflict) throw error;
        const message = `A write conflicts with another tab's, and was not kept. ${conflict.message}`;
        if (progress.conflicts.includes(message)) return;
        progress.conflicts.push(message);
        problems.push(new StorageError('MISMATCH', message));
      }
    };
    try {
      gate.transaction(() => {
        (entry.writes as Writes).transactions.forEach(redo);
        // Subscribers heard of these the first time.
        if (entry.tab === this.#tab) gate.forgetRevisions();
      });
    } catch (error) {
      problems.push(this.#lost(entry, error));
    }
    Object.assign(progress, { number: entry.number, time: Math.max(entry.time, progress.time) });
  }

  /** This tab's own entries are tried again. A damaged one of another must not keep the database shut. */
  #lost({ tab }: JournalEntry, cause: unknown): StorageError {
    if (tab === this.#tab) throw cause;
    const problem = `Writes that another tab left behind could not be applied (${messageOf(cause)})`;
    return new StorageError('CORRUPT', `${problem}. The rest of the database is whole.`, { cause });
  }

  /** Lets iterators and held values find their rows under the new ids. */
  #renumber(before: UnsavedRows, replay: Replay): void {
    const merged = new Map(this.#ledger.tabs[this.#tab]?.tables);
    for (const [table, names] of before) {
      const ids = new Map<number, number>();
      for (const [old, name] of names) {
        const id = replay.idOf(name) ?? old;
        if (id !== old) ids.set(old, id);
      }
      if (ids.size > 0)
        this.connection.catalogue.byId(merged.get(table) ?? table)?.state.renumber(ids);
    }
  }
}

/** By time, but each tab's in its own order whatever its clock did. */
function inOrder(entries: JournalEntry[]): JournalEntry[] {
  const latest = new Map<string, number>();
  return entries
    .sort((a, b) => a.number - b.number)
    .map((entry) => {
      const time = Math.max(entry.time, latest.get(entry.tab) ?? 0);
      latest.set(entry.tab, time);
      return { entry, time };
    })
    .sort((a, b) => a.time - b.time)
    .map(({ entry }) => entry);
}
