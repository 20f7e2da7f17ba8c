// What the results of a function are filed under, when the app has not said.
import { describe } from '../support/describe.js';
import { digest } from '../support/digest.js';
import { randomToken } from '../support/random.js';
import { warnOnce } from '../support/warn.js';

export interface MemoName {
  text: string;
  /** A call has been made under it, so it can no longer change. */
  isUsed: boolean;
}

interface Names {
  byFunction: WeakMap<object, MemoName>;
  /** The first function of each name and source. */
  firsts: Map<string, MemoName>;
}

const byTable = new WeakMap<object, Names>();

const ADVICE = "Give each a name of its own: memoize(fn, { name: '…' }).";

/**
 * A function's name and source are all that a later run can know it by. Functions that have both in
 * common may still differ, so they get names that last for this run alone.
 */
export function memoNameOf(table: object, fn: { name: string }): MemoName {
  const names = byTable.get(table) ?? { byFunction: new WeakMap(), firsts: new Map() };
  byTable.set(table, names);
  const known = names.byFunction.get(fn);
  if (known) return known;

  const source = String(fn);
  const isNative = /\{\s*\[native code\]\s*\}\s*$/.test(source);
  const lasting = `${fn.name} ${digest(source)}`;
  const name = { text: lasting, isUsed: false };
  const first = names.firsts.get(lasting);
  names.byFunction.set(fn, name);
  if (first?.isUsed && !isNative) {
    // Most likely the same function, memoized anew in each call of a handler.
    warnOnce(
      `Functions that are called ${describe(fn.name)} and have one source are memoized in one cache, ` +
        `and share their results. If they are closures that differ, that is wrong. ${ADVICE}`,
    );
  } else if (first) {
    for (const each of [first, name]) if (!each.isUsed) each.text = `${lasting} ${randomToken()}`;
    warnOnce(
      `Functions that are called ${describe(fn.name)} and have one source are memoized in one cache. ` +
        `Their results are kept apart, but a later run cannot tell whose they are. ${ADVICE}`,
    );
  } else {
    names.firsts.set(lasting, name);
    if (isNative) {
      warnOnce(
        `The memoized function ${describe(fn.name)} is bound or native and shows no source, so in a ` +
          `later run any other of that name would get its results. ${ADVICE}`,
      );
    }
  }
  return name;
}
