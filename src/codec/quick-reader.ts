// Most rows of a table have the same annotations, so what those say is worked out once.
import type { Cell } from '../model/cell.js';
import { fromIso } from './iso-date.js';
import type { Fields } from './parts.js';

/** Stands for a value that needs the general way. */
export const HARD = Symbol('hard');

type Reviver = (json: unknown) => unknown;

const HEAD_START = '{"$meta":';
const HEAD_END = '"v":1},';
const LONGEST_HEAD = 2000;
const SMALL = 500;
const UNUSUAL_PATH = /\\|(^|\.)(constructor|prototype|__proto__)($|\.)/;

const TYPES = new Map<unknown, Reviver>([
  ['Date', fromIso],
  ['undefined', () => undefined],
  ['bigint', (json) => BigInt(json as string)],
  ['set', (json) => new Set(json as unknown[])],
  ['map', (json) => new Map(json as [unknown, unknown][])],
]);

const byHead = new Map<string, Reviver | undefined>();
let lastHead = '';
let lastReviver: Reviver | undefined;

/** The value of a text that starts with `$meta`, or {@link HARD}. */
export function readQuickly(text: string): unknown {
  const revive = reviverOf(text);
  return revive ? reviveFields(JSON.parse(`{${text.slice(lastHead.length)}`), revive) : HARD;
}

/** The values of small objects that are all plain, or all have one head. A call of `JSON.parse` costs as much as several properties. */
export function readAllQuickly(cells: Cell[]): unknown[] | undefined {
  const [first] = cells;
  if (typeof first !== 'string') return undefined;
  const revive = first.startsWith(HEAD_START) ? reviverOf(first) : undefined;
  const head = revive ? lastHead : '';
  const texts: string[] = [];
  for (const cell of cells) {
    if (typeof cell !== 'string' || cell.length > SMALL) return undefined;
    const isAlike = revive
      ? cell.slice(0, head.length) === head
      : cell[0] === '{' && cell[2] !== '$';
    if (!isAlike || cell[cell.length - 1] !== '}') return undefined;
    texts.push(revive ? cell.slice(head.length) : cell);
  }
  try {
    const all = JSON.parse(revive ? `[{${texts.join(',{')}]` : `[${texts.join()}]`) as unknown[];
    const values = revive ? all.map((fields) => reviveFields(fields, revive)) : all;
    return values.length === cells.length && !values.includes(HARD) ? values : undefined;
  } catch {
    // The read of the row at fault says what is wrong with it.
    return undefined;
  }
}

function reviveFields(fields: unknown, revive: Reviver): unknown {
  return revive('$value' in (fields as Fields) ? (fields as Fields).$value : fields);
}

/** Leaves the head of `text` in `lastHead`. */
function reviverOf(text: string): Reviver | undefined {
  // Comparing slices is several times as fast as `startsWith`.
  if (!lastReviver || text.slice(0, lastHead.length) !== lastHead) {
    const end = text.slice(0, LONGEST_HEAD).indexOf(HEAD_END);
    if (end < 0) return undefined;
    let head = text.slice(0, end + HEAD_END.length);
    if (!byHead.has(head)) {
      if (byHead.size >= 500) byHead.clear();
      // A copy, since a slice would keep the whole text alive.
      byHead.set((head = JSON.parse(JSON.stringify(head)) as string), compileHead(head));
    }
    [lastHead, lastReviver] = [head, byHead.get(head)];
  }
  return lastReviver;
}

function compileHead(head: string): Reviver | undefined {
  try {
    const { values, v: _, ...others } = JSON.parse(head.slice(HEAD_START.length, -1)) as Fields;
    return Object.keys(others).length === 0 ? compile(values) : undefined;
  } catch {
    return undefined;
  }
}

/** An annotation is a type with those of the parts, or those of the parts alone. Throws for any other. */
function compile(annotation: unknown): Reviver {
  const [type, parts = {}] = Array.isArray(annotation)
    ? (annotation as unknown[])
    : [undefined, annotation];
  const revive = TYPES.get(type);
  const inner = Object.entries(parts as object).map(([path, each]) => {
    if (UNUSUAL_PATH.test(path)) throw new TypeError();
    return reviveAt(path.split('.'), compile(each));
  });
  if (type !== undefined && !revive) throw new TypeError();
  if (inner.length === 0 && revive) return revive;
  if (inner.length === 1 && !revive) return inner[0];
  return (json) => {
    for (const each of inner) if (each(json) === HARD) return HARD;
    return revive ? revive(json) : json;
  };
}

function reviveAt([key, ...rest]: string[], last: Reviver): Reviver {
  const revive = rest.length > 0 ? reviveAt(rest, last) : last;
  return (json) => {
    // Other SQL may have changed the value and left its annotations.
    if (typeof json !== 'object' || json === null || !Object.hasOwn(json, key)) return HARD;
    return ((json as Fields)[key] = revive((json as Fields)[key])) === HARD ? HARD : json;
  };
}
