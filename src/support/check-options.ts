import { describe } from './describe.js';

/** Throws if `value` is not right for the option `name`. It is never given `undefined`. */
export type OptionCheck = (value: unknown, name: string) => void;

/** Returns a copy of `options` with only what is defined, or throws for the first that is wrong. */
export function checkOptions<O extends object>(
  owner: string,
  options: unknown,
  checks: Record<string, OptionCheck>,
  hint = '',
): O {
  if (options === undefined || options === null) return {} as O;
  const signsOfData = [Symbol.iterator, Symbol.asyncIterator, 'then'];
  // A Date, say, has no properties, and would pass for no options at all.
  const isPlain = /^\[object (Object|Module)\]$/.test(Object.prototype.toString.call(options));
  if (typeof options !== 'object' || !isPlain || signsOfData.some((key) => key in options)) {
    throw new TypeError(
      `The options of ${owner.replace(/^(A|The) /, (word) => word.toLowerCase())} must be an object, not ${describe(options)}.`,
    );
  }
  const checked: Record<string, unknown> = {};
  for (const name in options) {
    if (!Object.hasOwn(checks, name)) {
      const names = Object.keys(checks);
      const near = nearest(name, names);
      const advice = near ? `Did you mean "${near}"?` : `Its options are ${names.join(', ')}.`;
      throw new TypeError(`${owner} has no option ${describe(name)}. ${advice}${near ? '' : hint}`);
    }
    const value = (options as Record<string, unknown>)[name];
    if (value === undefined) continue;
    checks[name](value, name);
    checked[name] = value;
  }
  return checked as O;
}

/** For a call that removes: an option that is there but `undefined` would make it remove more. */
export function checkNoneMissing(method: string, options: unknown, names: string[]): void {
  const missing = names.find(
    (name) => name in Object(options) && Reflect.get(options as object, name) === undefined,
  );
  if (missing === undefined) return;
  throw new TypeError(
    `${method}(): ${missing} is undefined, which would widen what is removed. Give it a value, or leave it out.`,
  );
}

/** Whether it is a plain object, of this realm or another. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return (
    prototype === Object.prototype ||
    prototype === null ||
    Object.getPrototypeOf(prototype) === null
  );
}

export function badOption(name: string, expected: string, value: unknown): string {
  return `The option ${name} must be ${expected}, not ${describe(value)}.`;
}

export const anything: OptionCheck = () => {};

export function ofType(type: 'boolean' | 'function' | 'string'): OptionCheck {
  return (value, name) => {
    if (typeof value !== type) throw new TypeError(badOption(name, `a ${type}`, value));
  };
}

export function oneOf(...choices: string[]): OptionCheck {
  return (value, name) => {
    if (choices.includes(value as string)) return;
    throw new TypeError(badOption(name, choices.map((each) => `'${each}'`).join(' or '), value));
  };
}

export function numberBetween(least: number, most: number): OptionCheck {
  return (value, name) => {
    if (typeof value !== 'number') throw new TypeError(badOption(name, 'a number', value));
    if (value >= least && value <= most) return;
    throw new RangeError(badOption(name, `from ${least} to ${most}`, value));
  };
}

/** A count, which may be `Infinity`. */
export const wholeNumber: OptionCheck = (value, name) => {
  if (typeof value !== 'number') throw new TypeError(badOption(name, 'a number', value));
  if (value >= 0 && Math.floor(value) === value) return;
  throw new RangeError(badOption(name, 'a whole number that is not negative', value));
};

export function checkFunction(method: string, value: unknown): void {
  if (typeof value === 'function') return;
  throw new TypeError(`${method}() needs a function, not ${describe(value)}.`);
}

/** Words that other libraries use for our options. */
const SYNONYMS = new Map([
  ...['path', 'file', 'filename', 'db', 'database'].map((word) => [word, 'connection'] as const),
  ...['table', 'name'].map((word) => [word, 'tableName'] as const),
  ['timeout', 'busyTimeout'],
]);

function nearest(word: string, names: string[]): string | undefined {
  const synonym = SYNONYMS.get(word.toLowerCase());
  if (synonym && names.includes(synonym)) return synonym;
  const ranked = names
    .map((name) => ({ name, distance: editDistance(word.toLowerCase(), name.toLowerCase()) }))
    .sort((a, b) => a.distance - b.distance);
  return ranked[0]?.distance <= Math.max(2, word.length / 3) ? ranked[0].name : undefined;
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + (a[i] === b[j] ? 0 : 1)));
    }
    row = next;
  }
  return row[b.length];
}

export const aBoolean = ofType('boolean');
export const aFunction = ofType('function');
