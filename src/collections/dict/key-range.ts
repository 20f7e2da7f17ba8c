import type { KeyCell } from '../../model/cell.js';
import { describe } from '../../support/describe.js';
import { readRange } from '../indexes/key-order.js';
import { OrderedScan } from '../indexes/ordered-scan.js';
import type { DictCore } from './dict-core.js';

/** The entries whose keys are finite numbers or strings, in their order, from SQLite's index of the keys. */
export function keyRange(dict: DictCore, given: unknown): ArrayIterator<[unknown, unknown]> {
  const range = readRange(given, 1, false);
  if ([...range.min, ...range.max].some((bound) => typeof bound === 'object')) {
    throw new TypeError(
      `The bounds of range() must be strings or numbers, not those of ${describe(given)}.`,
    );
  }
  if (dict.setup.codec === 'custom') {
    throw new TypeError(
      "range() needs the default serializer for keys, since another's order is not theirs.",
    );
  }
  dict.storage.checkOpen();
  const scan = new OrderedScan(dict, {
    ordering: ({ name }) => ({ from: name, name: 'key', columns: ['key'] }),
    // All other keys are bytes, or start with ~. So do the strings that cannot be stored as they are.
    filter: ["(+key < '~' OR (+key >= char(127) AND +key < x''))"],
    unknown: () => [`key >= '~"' AND key < '~#'`],
    keyOf([, cell]) {
      const key = dict.keyOf(cell as KeyCell);
      return typeof key === 'string' || Number.isFinite(key) ? [key as KeyCell] : undefined;
    },
  });
  return scan.iterate(range, ([id, key, value]) => dict.entryOf([id, key as KeyCell, value]));
}
