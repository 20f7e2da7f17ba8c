import { isSaved, type JournalEntry } from '../journal-entry.js';
import { readEntry, removeEntries, slotsOf, writeEntry } from './local-journal.js';
import { HEAD, type Head } from './records.js';
import type { Then } from './transact.js';

/** More records than this are not sent at once, or a long run of small writes would hold up the save. */
const MAX_SENDING = 8;

/**
 * Entries that did not go to localStorage. They are beside the head, since a store of their own would
 * take a new version, which shuts out tabs of the first release. Those read only the lowest key.
 */
interface JournalRecord {
  token: RecordKey;
  entries: JournalEntry[];
}
type RecordKey = [tab: string, lastNumber: number];

/** Keeps a tab's entries where other tabs will find them until they are saved, and finds theirs. */
export class Journal {
  /** Those that are nowhere yet. */
  #waiting: JournalEntry[] = [];
  /** The newest, if it is to be kept only once another follows it. */
  #held: JournalEntry | undefined;
  #sending = 0;
  #tab: string | undefined;

  /** `current` gives the connection and the saved state as they are at the time. */
  constructor(
    private readonly name: string,
    private readonly current: () => [IDBDatabase | undefined, Head],
  ) {}

  /** Takes the next entry. It is kept with the next call of `write`, unless it `isHeld`. */
  add(entry: JournalEntry | undefined, isHeld = false): void {
    if (!entry) return;
    this.#tab = entry.tab;
    this.stopHolding();
    if (isHeld) this.#held = entry;
    else this.#waiting.push(entry);
  }

  stopHolding(): void {
    if (this.#held) this.#waiting.push(this.#held);
    this.#held = undefined;
  }

  /** With `isUrgent`, there will be no later chance. */
  write(isUrgent = false): void {
    if (this.#waiting.length === 0) return;
    const [db, head] = this.current();
    if (this.#sending >= MAX_SENDING && !isUrgent) return;
    const waiting = this.#waiting.filter(({ tab, number }) => !isSaved(head, tab, number));
    const rest = waiting.findIndex((entry) => !writeEntry(this.name, head.identity, entry));
    this.#waiting = rest < 0 ? [] : waiting.slice(rest);
    if (db && rest >= 0) this.#send(db);
  }

  /** Whether another tab has entries in localStorage that `head` lacks. */
  hasOthers(head: Head): boolean {
    return this.#otherSlots(head).length > 0;
  }

  /** Gives the entries of other tabs that `head` lacks. `keys` are those of all records. */
  read(
    transaction: IDBTransaction,
    then: Then,
    head: Head,
    keys: IDBValidKey[],
    next: (entries: JournalEntry[]) => void,
  ): void {
    const entries = this.#otherSlots(head).flatMap((slot) => readEntry(slot) ?? []);
    const wanted = (keys as RecordKey[]).filter(
      ([tab, last]) => tab !== this.#tab && !isSaved(head, tab, last),
    );
    let left = wanted.length;
    if (left === 0) return next(entries);
    for (const key of wanted) {
      then(transaction.objectStore(HEAD).get(key), (record: JournalRecord) => {
        for (const entry of record.entries) entries.push(entry);
        if (--left === 0) next(entries);
      });
    }
  }

  /** The keys of all records. Arrays sort after the strings that heads have. */
  keys(transaction: IDBTransaction): IDBRequest<IDBValidKey[]> {
    return transaction.objectStore(HEAD).getAllKeys(IDBKeyRange.lowerBound([]));
  }

  /** Deletes the records that `head` has, in the transaction that saves it. */
  deleteRecords(transaction: IDBTransaction, keys: IDBValidKey[], head: Head): void {
    for (const key of keys as RecordKey[]) {
      if (isSaved(head, ...key)) transaction.objectStore(HEAD).delete(key);
    }
  }

  /** Removes from localStorage what `head`, which is stored, has, and what belongs to a deleted database. */
  tidy(head: Head): void {
    const slots = slotsOf(this.name);
    removeEntries(
      slots.filter(
        ({ identity, tab, number }) => identity !== head.identity || isSaved(head, tab, number),
      ),
    );
  }

  /** The database has been deleted. */
  discard({ identity }: Head): void {
    this.#waiting = [];
    removeEntries(slotsOf(this.name).filter((slot) => slot.identity === identity));
  }

  #otherSlots(head: Head) {
    return slotsOf(this.name).filter(
      ({ identity, tab, number }) =>
        identity === head.identity && tab !== this.#tab && !isSaved(head, tab, number),
    );
  }

  /** One request that is committed at once has the best chance of outlasting the page, and cannot half work. */
  #send(db: IDBDatabase): void {
    const entries = this.#waiting;
    const token: RecordKey = [entries[0].tab, entries[entries.length - 1].number];
    const run = (request: (store: IDBObjectStore) => void) => {
      const transaction = db.transaction(HEAD, 'readwrite');
      request(transaction.objectStore(HEAD));
      transaction.onerror = (event) => event.preventDefault();
      transaction.commit?.();
      return transaction;
    };
    // A failure here is left to the save, which has all of these writes too, and reports its own.
    const quietly = (action: () => unknown) => {
      try {
        action();
      } catch {
        // As above.
      }
    };
    quietly(() => {
      const transaction = run((store) => store.put({ token, entries } satisfies JournalRecord));
      this.#waiting = [];
      this.#sending++;
      transaction.oncomplete = transaction.onabort = () => {
        this.#sending--;
        // A save that began earlier may have taken these writes, and could not yet see their record.
        if (isSaved(this.current()[1], ...token))
          quietly(() => run((store) => store.delete(token)));
        this.write();
      };
    });
  }
}
