// The sets of a namespace share one table, in which each has the keys that start with its group.
import { rankedRows, type RankedTable } from '../../library.js';
import type { RankedRow, RankRequest } from '../../model/rank-request.js';

/** The name is escaped so that it has no slash, and so that the key is stored as it is. */
export const groupOf = (set: string): string =>
  `${set.replace(/[%/]|^[~\uFEFF]/g, (char) => (char === '~' ? '%7E' : encodeURIComponent(char)))}/`;

/** The rows of a range of one set. Here and in any `after`, a key is without its group. */
export function* rowsOf(
  table: RankedTable,
  group: string,
  request: RankRequest,
): Generator<RankedRow> {
  const after =
    request.after && ([group + (request.after[0] as string), request.after[1]] as RankedRow);
  for (const [key, weight] of rankedRows(table, { ...request, group, after }))
    yield [(key as string).slice(group.length), weight];
}
