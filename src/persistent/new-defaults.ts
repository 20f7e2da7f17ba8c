// A missing property was either deleted, or is new in this version of the program. To tell which,
// the database notes every default that each object has been given.
import { setField, type Fields } from '../codec/parts.js';
import { coreOf } from '../collections/core/core.js';
import { openCore } from '../collections/core/open-core.js';
import { DictCore } from '../collections/dict/dict-core.js';
import { DICT } from '../collections/dict/dict-type.js';
import type { PDict } from '../collections/dict/p-dict.js';
import { isRecord } from '../support/check-options.js';
import { DEFAULTS } from '../tables/names.js';

/** The names of an object's properties, each with those of the plain object in it. */
type Names = Map<string, Names>;

function namesOf(value: unknown, ancestors: unknown[] = []): Names {
  if (!isRecord(value) || ancestors.includes(value)) return new Map();
  return new Map(
    Object.keys(value).map((key) => [key, namesOf(value[key], [...ancestors, value])]),
  );
}

/** The paths in `names` that `known` lacks, which it has afterwards. */
function learn(known: Names, names: Names): string[][] {
  return [...names].flatMap(([name, inner]) => {
    const isNew = !known.has(name);
    if (isNew) known.set(name, new Map());
    // A new name may be in the data already, as after an import, and lack some of its parts.
    const below = learn(known.get(name)!, inner).map((path) => [name, ...path]);
    return isNew ? [[name], ...below] : below;
  });
}

/** Stores the properties of `initial`, at any depth, that no earlier run had and that are missing. */
export function addNewDefaults(dict: PDict<string>, initial: object): void {
  const core = coreOf<DictCore>(dict);
  const { storage, database, setup } = core;
  const { handle } = storage;
  const names = namesOf(initial);
  const openNotes = () => openCore(DICT, { connection: database, tableName: DEFAULTS });
  const hasNotes = () => handle.connection.catalogue.has(DEFAULTS);

  /** What is to be noted, and to be stored. */
  function plan() {
    const noted = hasNotes() ? openNotes().get(storage.tableId) : undefined;
    const known = (noted ?? new Map()) as Names;
    const fresh = learn(known, names);
    return { known, fresh, missing: fresh.filter(isMissing) };
  }

  function isMissing([first, ...rest]: string[]): boolean {
    if (rest.length === 0) return !dict.has(first);
    const parent = valueAt(dict.get(first), rest.slice(0, -1));
    return isRecord(parent) && !Object.hasOwn(parent, rest.at(-1)!);
  }

  // Most runs have nothing new, and need not write. A reader need not note what is there already.
  const { fresh, missing } = handle.read(plan);
  if (missing.length === 0 && (fresh.length === 0 || handle.options.readOnly)) return;
  storage.transaction(() => {
    const { known, missing } = plan();
    const copy = (value: unknown) => setup.values.decode(setup.values.encode(value));
    for (const path of missing) {
      const [first, ...rest] = path;
      const added = copy(valueAt(initial, path));
      if (rest.length === 0) {
        dict.set(first, added);
      } else {
        const value = dict.get(first);
        setField(valueAt(value, rest.slice(0, -1)) as object, rest.at(-1)!, added);
        dict.set(first, value);
      }
    }
    if (storage.persist) openNotes().set(storage.tableId!, known);
  });
}

function valueAt(value: unknown, path: string[]): unknown {
  return path.reduce(
    (part, key) => (isRecord(part) && Object.hasOwn(part, key) ? (part as Fields)[key] : undefined),
    value,
  );
}
