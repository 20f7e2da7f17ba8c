// The parts that several routes have. A query is text, so each field says how it is spelt.
import * as v from 'valibot';
import type { EventQuery, WeightRange } from '../core.js';
import { numberOf } from '../store/wire.js';
import { isRecord } from '../support/check-options.js';
import { describe } from '../support/describe.js';

const DECIMAL = String.raw`[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?`;

const spelt = <T>(
  pattern: string,
  expected: string,
  description: string,
  read: (text: string) => T,
) =>
  v.pipe(
    v.string(),
    v.description(description),
    v.regex(new RegExp(`^(${pattern})$`), `must be ${expected}`),
    v.transform(read),
  );

export const number = (description: string) => spelt(DECIMAL, 'a number', description, numberOf);
export const bound = (description: string) =>
  spelt(`${DECIMAL}|-?Infinity`, 'a number', description, numberOf);
export const whole = (description: string) =>
  spelt(String.raw`\d+`, 'a whole number', description, Number);
export const flag = (description: string) =>
  spelt('true|false', 'true or false', description, (text) => text === 'true');
export const count = (description: string) =>
  spelt(String.raw`-1|\d+`, 'a whole number, or -1 for all', description, (text) =>
    text === '-1' ? Infinity : Number(text),
  );

export const repeated = (description: string) =>
  v.optional(v.pipe(v.array(v.string()), v.description(description)));

/** An upper bound of -1 is none, unless the lower one is negative. */
const upper = <T extends number | bigint>(high: T | undefined, low: T | undefined) =>
  high === -1 && !((low ?? 0) < 0) ? undefined : high;

/** A store refuses to delete by a bound that is `undefined`. */
const defined = <T extends object>(fields: T): T =>
  Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as T;

export const RANGE = {
  min: v.optional(bound('The least weight, inclusive.')),
  max: v.optional(bound('The greatest weight, inclusive. -1 is no bound, unless min is negative.')),
  start: v.optional(whole('How many entries to skip.')),
  count: v.optional(count('The most entries to take. -1 is all.')),
  asc: v.optional(flag('Whether the least weight comes first. The default is true.')),
};

export function rangeOf({
  min,
  max,
  start,
  count,
  asc,
}: v.InferOutput<v.ObjectSchema<typeof RANGE, undefined>>): WeightRange {
  return defined({ min, max: upper(max, min), start, count, ascending: asc });
}

export const FILTER = {
  start: v.optional(bound('The earliest time in milliseconds, inclusive.')),
  end: v.optional(bound('The latest time, inclusive. -1 is no bound, unless start is negative.')),
  metadata_query: repeated('Conditions such as host=a, host!=a, host=~web-* or host=!~web-*.'),
  dimensions_query: repeated('Conditions such as cpu>=0.3, cpu!=1 or cpu=0.1..0.9.'),
  metadata: v.optional(
    v.pipe(v.string(), v.description('Conditions as JSON, for any key: {"host":"~web-*"}.')),
  ),
  dimensions: v.optional(
    v.pipe(v.string(), v.description('Conditions as JSON, for any key: {"cpu":">=0.3"}.')),
  ),
  include_payloads: v.optional(flag('The default is false.')),
  ascending: v.optional(flag('Whether the oldest comes first. The default is false.')),
  limit: v.optional(count('The most events to take. 0 or -1 is all.')),
};

export function queryOf(
  given: v.InferOutput<v.ObjectSchema<typeof FILTER, undefined>>,
): EventQuery {
  const [start, end] = [given.start, upper(given.end, given.start)].map((time) =>
    time === undefined ? time : Number(time),
  );
  return defined({
    start,
    end,
    metadata: conditionsOf(
      'metadata',
      given.metadata,
      given.metadata_query,
      /^(.+?)(?:=(?=!?~)|(?=!?=))(.*)$/s,
    ),
    dimensions: conditionsOf(
      'dimensions',
      given.dimensions,
      given.dimensions_query,
      /^(.+?)(?:=|(?=!=|[<>]))(.*)$/s,
    ),
    includePayloads: given.include_payloads,
    ascending: given.ascending ?? false,
    limit: given.limit || undefined,
  });
}

/** `form` splits an item into its key and its condition. */
function conditionsOf(
  name: string,
  json: string | undefined,
  items: string[] | undefined,
  form: RegExp,
): Record<string, string[]> {
  const conditions = Object.create(null) as Record<string, string[]>;
  for (const [key, given] of Object.entries(json === undefined ? {} : objectOf(name, json)))
    conditions[key] = [given].flat() as string[];
  for (const item of items?.filter(Boolean) ?? []) {
    const [, key, condition] = form.exec(item) ?? [];
    if (key === undefined)
      throw new TypeError(
        `The ${name}_query ${describe(item)} must be a key, an operator and a value, such as a=1.`,
      );
    (conditions[key] ??= []).push(condition);
  }
  return conditions;
}

function objectOf(name: string, json: string): object {
  try {
    const parsed: unknown = JSON.parse(json);
    if (isRecord(parsed)) return parsed;
  } catch {
    // The one message serves both faults.
  }
  throw new TypeError(`The parameter ${name} must be a JSON object, not ${describe(json)}.`);
}

export const NAMES = v.array(v.string());
export const SIZE = v.object({ size: v.number() });
export const results = (of: v.GenericSchema) => v.object({ results: of });
export const recordOf = <S extends v.GenericSchema>(values: S) => v.record(v.string(), values);
