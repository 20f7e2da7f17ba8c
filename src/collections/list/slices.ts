import { Spool } from '../../connection/scratch/spool.js';
import { anything, checkNoneMissing, checkOptions } from '../../support/check-options.js';
import { ValueError } from '../../support/errors.js';
import { checkIterable } from '../../support/iterables.js';
import { warnOnce } from '../../support/warn.js';
import { fillInBatches } from '../core/fill-in-batches.js';
import { checkInteger } from '../numbers.js';
import type { Slice } from './list-arguments.js';
import { checkLength, ListCore } from './list-core.js';

/** The indexes `first`, `first + step`, and so on, `count` of them. */
interface Range {
  first: number;
  step: number;
  count: number;
}

/** Checks a slice, and returns what applies it to a length as Python's `slice.indices` does. */
function parse(slice: Slice): (length: number) => Range {
  if (slice === undefined || slice === null) {
    throw new TypeError('A slice must be an object such as { start: 1, stop: -1 }; {} means all.');
  }
  const parts = checkOptions<Slice>('a slice', slice, {
    start: anything,
    stop: anything,
    step: anything,
  });
  for (const [name, value] of Object.entries(parts)) {
    if (value !== null) checkInteger(`The ${name} of a slice`, value);
  }
  // Any step beyond the length picks one item, and a finite one keeps the arithmetic exact.
  const step = Math.max(-(2 ** 32), Math.min(parts.step ?? 1, 2 ** 32));
  if (step === 0) throw new ValueError('The step of a slice cannot be 0.');

  return (length) => {
    const [low, high] = step > 0 ? [0, length] : [-1, length - 1];
    const bound = (index: number | null | undefined, whenAbsent: number) =>
      index === undefined || index === null
        ? whenAbsent
        : Math.max(low, Math.min(index < 0 ? index + length : index, high));
    const first = bound(parts.start, step > 0 ? low : high);
    const stop = bound(parts.stop, step > 0 ? high : low);
    return { first, step, count: Math.max(0, Math.ceil((stop - first) / step)) };
  };
}

/** A bound may be `undefined` on purpose, as Python's is `None`, but not so that a lone one removes everything. */
function parseRemoval(method: string, slice: Slice): ReturnType<typeof parse> {
  const rangeFor = parse(slice);
  const bounds = (['start', 'stop'] as const).filter((name) => name in slice);
  const missing = bounds.filter((name) => slice[name] === undefined);
  if (bounds.length === 0) checkNoneMissing(method, slice, ['step']);
  if (missing.length === 0) return rangeFor;
  const isSpeltOut = bounds.length === 2 && 'step' in slice;
  if (missing.length === bounds.length && !isSpeltOut) checkNoneMissing(method, slice, missing);
  warnOnce(
    `${method}(): ${missing[0]} is undefined, so the slice runs to that end of the list. If that is meant, pass null.`,
    'open slice',
  );
  return rangeFor;
}

export function getSlice(list: ListCore, slice: Slice): ListCore {
  const rangeFor = parse(slice);
  function* picked<R>(read: (index: number) => R): Generator<R> {
    const { first, step, count } = rangeFor(list.size);
    for (let i = 0; i < count; i++) yield read(first + i * step);
  }
  return list.derive((result) => {
    if (list.tracker) result.extend(picked((index) => list.get(index)));
    else
      fillInBatches(
        result,
        picked((index) => [list.rowAt(index)!.value]),
      );
  });
}

export function setSlice(list: ListCore, slice: Slice, items: Iterable<unknown>): void {
  const rangeFor = parseRemoval('setSlice', slice);
  list.storage.checkWritable();
  checkIterable('The items of a list', items);
  const kept = list.tracker ? [...items] : undefined;
  Spool.with(ListCore.rowsOf(list.setup, kept ?? items), (rows) =>
    list.storage.write((table) => {
      const { first, step, count } = rangeFor(table.size);
      if (step === 1) {
        checkLength(table.size - count + rows.count);
        list.replaceRange(table, first, count, rows, kept);
      } else if (rows.count === count) {
        let i = 0;
        for (const [cell] of rows) {
          list.assign(table, first + i * step, cell, kept?.[i]);
          i++;
        }
      } else {
        throw new ValueError(
          `setSlice(): a slice with step ${step} picks ${count} items here, and ${rows.count} were given.`,
        );
      }
    }, rows.bytes),
  );
}

export function deleteSlice(list: ListCore, slice: Slice): void {
  const rangeFor = parseRemoval('deleteSlice', slice);
  list.storage.write((table) => {
    const { first, step, count } = rangeFor(table.size);
    if (count === 0) return;
    const lowest = Math.min(first, first + (count - 1) * step);
    if (Math.abs(step) === 1) return table.remove(lowest, count);
    for (let i = count - 1; i >= 0; i--) table.remove(lowest + i * Math.abs(step), 1);
  });
}
