// The conditions of a filter: their text, and what meets them.
import { describe } from '../support/describe.js';
import { matchesGlob } from '../support/glob.js';
import type { EventFilter, StoredEvent } from './event-arguments.js';
import type { Condition } from './event-request.js';

const NUMBER = String.raw`\s*([+-]?(?:\d+(?:\.\d+)?|\.\d+)(?:e[+-]?\d+)?)\s*`;
const COMPARISON = new RegExp(`^(=|!=|[<>]=?)?${NUMBER}$`, 'i');
const SPAN = new RegExp(`^${NUMBER}\\.\\.${NUMBER}$`, 'i');

export function conditionsOf({ metadata = {}, dimensions = {} }: EventFilter): Condition[] {
  const each = (fields: object, parse: (key: string, text: unknown) => Condition) =>
    Object.entries(fields).flatMap(([key, given]) => {
      const texts: unknown[] = [given].flat();
      // It would otherwise match every event, where one who computed it expects none.
      if (texts.length === 0)
        throw new TypeError(`The conditions on ${describe(key)} are an empty array.`);
      return texts.map((text) => parse(key, text));
    });
  return [...each(metadata, metadataCondition), ...each(dimensions, dimensionCondition)];
}

function metadataCondition(key: string, text: unknown): Condition {
  if (typeof text !== 'string') {
    throw new TypeError(
      `The condition on the metadata ${describe(key)} must be a string, not ${describe(text)}.`,
    );
  }
  const [operator] = /^(!?[=~])?/.exec(text)!;
  const [negated, rest] = [operator[0] === '!', text.slice(operator.length)];
  return { of: 'metadata', key, negated, [operator.endsWith('~') ? 'glob' : 'text']: rest };
}

function dimensionCondition(key: string, given: unknown): Condition {
  const text = typeof given === 'number' || typeof given === 'string' ? String(given) : '';
  const span = SPAN.exec(text);
  if (span) return { of: 'dimensions', key, min: Number(span[1]), max: Number(span[2]) };
  const [, operator = '=', number] = COMPARISON.exec(text) ?? [];
  if (number === undefined) {
    throw new TypeError(
      `The condition on the dimension ${describe(key)} must be like 5, !=5, >=5, <5 or 1..9, not ${describe(given)}.`,
    );
  }
  return {
    of: 'dimensions',
    key,
    min: operator[0] === '<' ? undefined : Number(number),
    max: operator[0] === '>' ? undefined : Number(number),
    open: !operator.includes('='),
    negated: operator === '!=',
  };
}

export function meets(event: StoredEvent, condition: Condition): boolean {
  const { key, negated = false } = condition;
  if (!Object.hasOwn(event[condition.of], key)) return false;
  if (condition.of === 'metadata') {
    const [{ text, glob }, value] = [condition, event.metadata[key]];
    return (glob === undefined ? value === (text ?? value) : matchesGlob(glob, value)) !== negated;
  }
  const [{ min = -Infinity, max = Infinity, open }, value] = [condition, event.dimensions[key]];
  return (open ? value > min && value < max : value >= min && value <= max) !== negated;
}
