// A value that is missing must never make a delete take more than was meant.
import type { EventQuery, WeightRange } from '../core.js';
import { readQuery } from '../model/event-queries.js';
import { checkRange } from '../model/weights.js';
import { checkNoneMissing } from '../support/check-options.js';
import { describe } from '../support/describe.js';

/** `given` has the range if one was passed. With none at all, the whole set is meant. */
export function rangeToDelete(given: unknown[]): WeightRange {
  const [range = {}] = given;
  if (given.length > 0 && (given[0] === undefined || range === null)) {
    throw new TypeError(
      `deleteRange() needs a range, not ${describe(given[0])}. To remove every entry, give {}.`,
    );
  }
  const checked = checkRange(range);
  checkNoneMissing('deleteRange', range, ['min', 'max', 'start', 'count']);
  return checked;
}

/** A pop with no count takes one entry, so only its bounds can widen it. */
export function rangeToPop(range: unknown): WeightRange {
  const checked = checkRange(range);
  checkNoneMissing('pop', range, ['min', 'max', 'start']);
  return checked;
}

export function queryToDelete(given: unknown): EventQuery {
  if (!given) throw new TypeError('delete() needs a query. To remove every event, give {}.');
  const { conditions } = readQuery(given);
  checkNoneMissing('delete', given, ['start', 'end', 'metadata', 'dimensions', 'limit']);
  const query: EventQuery = { ...given };
  const selects = conditions.length > 0 || (query.start ?? query.end ?? query.limit) !== undefined;
  if (selects || Object.keys(query).length === 0) return query;
  throw new TypeError('delete(): the query has no condition. To remove every event, give {}.');
}
