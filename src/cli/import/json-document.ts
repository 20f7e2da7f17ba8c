// One JSON array or object, of any size: only one of its members is in memory at a time.
import { describe } from '../../support/describe.js';
import type { Input } from './input.js';
import { JsonCursor } from './json-cursor.js';
import { listed, MOST_LISTED } from './names.js';
import { parseJson } from './parse-json.js';
import type { RowCollector } from './row-collector.js';
import { checkUtf8 } from './text.js';

const parseNext = (cursor: JsonCursor) => parseJson(checkUtf8(cursor.read()).toString());

function unexpected(cursor: JsonCursor, wanted: string): SyntaxError {
  const found = cursor.peek();
  if (found === '') return new SyntaxError('it ends early');
  if (found === '/')
    return new SyntaxError(`line ${cursor.line} has a comment, which JSON does not allow`);
  return new SyntaxError(`line ${cursor.line} has ${describe(found)} in place of ${wanted}`);
}

/** Gives the name or index of each member, with the cursor at its value, which the caller must pass. */
function* membersOf(cursor: JsonCursor): Generator<string> {
  const isArray = cursor.take('[');
  if (!isArray && !cursor.take('{')) throw unexpected(cursor, 'an array or an object');
  const close = isArray ? ']' : '}';
  if (cursor.take(close)) return;
  for (let index = 0; ; index++) {
    if (/[,\]}]/.test(cursor.peek())) {
      const what = `${isArray ? 'element' : 'entry'} ${index + 1}`;
      throw new SyntaxError(
        `${what} is missing in line ${cursor.line}, so a comma is one too many`,
      );
    }
    let name = String(index);
    if (!isArray) {
      if (cursor.peek() !== '"') throw unexpected(cursor, 'a name in double quotes');
      name = parseNext(cursor) as string;
      if (!cursor.take(':')) throw unexpected(cursor, 'a colon');
    }
    if (/^[/,\]}]?$/.test(cursor.peek())) throw unexpected(cursor, 'a value');
    yield name;
    if (cursor.take(close)) return;
    if (!cursor.take(','))
      throw unexpected(cursor, `a comma after ${isArray ? 'element' : 'entry'} ${index + 1}`);
  }
}

function readMembers(cursor: JsonCursor, collector: RowCollector): void {
  const isObject = cursor.peek() === '{';
  if (isObject) collector.beginEntries('an object', 'dict', 'pick an array in it with --at');
  else collector.begin('list');
  const unit = isObject ? 'entry' : 'element';
  for (const name of membersOf(cursor)) {
    collector.at(unit, collector.count + 1);
    if (isObject) collector.addEntry(name, parseNext(cursor));
    else collector.add(parseNext(cursor));
    collector.at(unit, 0);
  }
}

/** Names may have dots of their own, so each that fits is tried. Returns how many parts were read. */
function readAt(
  cursor: JsonCursor,
  collector: RowCollector,
  path: string,
  seen: string[],
  above = '',
): number {
  let found = 0;
  for (const name of membersOf(cursor)) {
    const whole = above + name;
    const hasMembers = /[[{]/.test(cursor.peek());
    if (whole === path) {
      if (!hasMembers) throw new TypeError(`${describe(path)} is neither an array nor an object`);
      readMembers(cursor, collector);
      found++;
    } else if (hasMembers && path.startsWith(`${whole}.`)) {
      found += readAt(cursor, collector, path, seen, `${whole}.`);
    } else {
      if (seen.length <= MOST_LISTED) seen.push(whole);
      cursor.skip();
    }
  }
  return found;
}

export function readDocument(
  input: Input,
  collector: RowCollector,
  path: string | undefined,
): void {
  const cursor = new JsonCursor(input());
  if (path === undefined) readMembers(cursor, collector);
  else {
    const seen: string[] = [];
    const found = readAt(cursor, collector, path, seen);
    if (found > 1) throw new TypeError(`it has ${describe(path)} more than once`);
    if (found === 0)
      throw new TypeError(
        `it has no ${describe(path)}${seen.length > 0 ? `, only ${listed(seen)}` : ''}`,
      );
  }
  if (cursor.peek() !== '')
    throw new SyntaxError(
      `there is more after the end of the JSON, in line ${cursor.line}. Several values must have one line each`,
    );
}
