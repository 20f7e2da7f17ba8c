import type { Sql } from '../../drivers/driver.js';
import { PAGE_ROWS } from '../../support/limits.js';
import { AFTER_ALL, BEFORE_ALL, type CountedList, type ListBlocks } from './list-blocks.js';

/** The distance between rows added at either end: room for 20 inserts at one spot between them. */
export const GAP = 2 ** 20;
/** Positions stay within this of zero, so that their differences are exact as doubles. */
const MAX_POSITION = 2 ** 52;

/** Positions for new rows: `first`, then every `step`. */
export interface Slots {
  first: number;
  step: number;
}

/** Room for `count` rows between two positions, where a missing one is an end of the list. */
export function slotsBetween(
  low: number | undefined,
  high: number | undefined,
  count: number,
): Slots | undefined {
  [low, high] = bounds(low, high, count + 1);
  const step = Math.floor((high - low) / (count + 1));
  return step >= 1 ? { first: low + step, step } : undefined;
}

/** Gives an open end room for `steps` full gaps, as far as positions go. */
function bounds(low: number | undefined, high: number | undefined, steps: number): number[] {
  const room = steps * GAP;
  if (low === undefined && high === undefined) low = 0;
  return [
    low ?? Math.max(high! - room, -MAX_POSITION),
    high ?? Math.min(low! + room, MAX_POSITION),
  ];
}

/**
 * Moves the rows around `index` apart to make room for `count` more. The window doubles until it
 * is sparse enough, and wider windows must be sparser, which keeps the moves per insert logarithmic.
 */
export function respace(
  sql: Sql,
  list: CountedList,
  blocks: ListBlocks,
  index: number,
  count: number,
): void {
  for (let reach = 8, leastStep = 64; ; reach *= 2, leastStep *= 1.35) {
    const left = Math.min(reach, index);
    const right = Math.min(reach, list.size - index);
    const before = left < index ? blocks.positionAt(index - left - 1) : undefined;
    const after = index + right < list.size ? blocks.positionAt(index + right) : undefined;
    // Half of the room goes to the spot itself, where the next insert is likeliest.
    const steps = 2 * (left + right + count);
    const [low, high] = bounds(before, after, steps);
    const step = Math.floor((high - low) / steps);
    if (step < leastStep && left + right < list.size) continue;

    const size = left + right;
    const target = (i: number) => (i < left ? low + (i + 1) * step : high - (size - i) * step);
    moveRows(sql, list, before ?? BEFORE_ALL, size, false, target);
    moveRows(sql, list, after ?? AFTER_ALL, size, true, target);
    blocks.moved(before ?? BEFORE_ALL, after ?? AFTER_ALL);
    return;
  }
}

/** Walks `size` rows from a bound and moves those that come towards it, so that none collide. */
function moveRows(
  sql: Sql,
  list: CountedList,
  from: number,
  size: number,
  backwards: boolean,
  target: (i: number) => number,
): void {
  const next = backwards ? '< ? ORDER BY position DESC' : '> ? ORDER BY position';
  const select = `SELECT position FROM ${list.name} WHERE position ${next} LIMIT ? + 0`;
  const update = `UPDATE ${list.name} SET position = ? WHERE position = ?`;
  for (let seen = 0; seen < size;) {
    const page = sql.rows(select, [from, Math.min(PAGE_ROWS, size - seen)]) as number[][];
    if (page.length === 0) throw list.damaged();
    for (const [position] of page) {
      const to = target(backwards ? size - 1 - seen : seen);
      if (backwards ? to > position : to < position) sql.run(update, [to, position]);
      from = position;
      seen++;
    }
  }
}
