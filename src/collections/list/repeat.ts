import { Spool } from '../../connection/scratch/spool.js';
import type { Cell } from '../../model/cell.js';
import { concat } from '../../support/iterables.js';
import { checkInteger } from '../numbers.js';
import { checkLength, type ListCore } from './list-core.js';

/** How many copies to make: none for a negative number, as in Python, or for an empty list. */
export function checkTimes(list: ListCore, times: unknown): number {
  checkInteger('The number of repeats', times);
  if (times <= 0 || list.size === 0) return 0;
  checkLength(list.size * times);
  return times;
}

export function appendRepeats(target: ListCore, source: ListCore, times: number): void {
  if (times === 0) return;
  if (source.tracker)
    return target.extend(concat(Array<unknown[]>(times).fill([...source.contents()])));
  Spool.with(source.rows(), (rows) =>
    target.fill({
      count: rows.count * times,
      bytes: rows.bytes * times,
      *[Symbol.iterator](): Generator<Cell[]> {
        for (let i = 0; i < times; i++) yield* rows;
      },
    }),
  );
}
