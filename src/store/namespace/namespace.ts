import type { Database, PDict, PTimeSeries } from '../../core.js';
import { construct, databaseLink } from '../../library.js';
import { FAMILIES, missingNamespace, type Family } from '../family.js';
import { GroupedSets } from './grouped-sets.js';
import { SORTED_SETS } from './sorted-sets-type.js';

interface Contents {
  objects: PDict<string, Uint8Array>;
  sets: GroupedSets;
  events: PTimeSeries;
}

/** Each family has a table of its own name, and is there if that is. */
const OPENERS: { [F in Family]: (db: Database) => Contents[F] } = {
  objects: (db) => db.dict('objects'),
  sets: (db) =>
    new GroupedSets(
      construct(SORTED_SETS, { connection: db, tableName: 'sets' }, undefined),
      db.dict('set_sizes'),
      db.dict('set_times'),
    ),
  events: (db) => db.timeSeries('events'),
};

/** The database of one namespace. */
export class Namespace {
  #opened: Partial<Contents> = {};

  constructor(
    readonly db: Database,
    readonly name: string,
  ) {}

  get isEmpty(): boolean {
    return !FAMILIES.some((family) => this.has(family));
  }

  create(family: Family): void {
    this.db.transaction(() => void OPENERS[family](this.db));
  }

  drop(family: Family): void {
    this.db.transaction(() => this.has(family) && OPENERS[family](this.db).drop());
    delete this.#opened[family];
  }

  open<F extends Family>(family: F): Contents[F] {
    this.#opened[family] ??= databaseLink.handleOf(this.db).read(() => {
      if (!this.has(family)) throw missingNamespace(family, this.name);
      return OPENERS[family](this.db);
    });
    return this.#opened[family]!;
  }

  has(family: Family): boolean {
    return this.db.collections().some(({ name }) => name === family);
  }
}
