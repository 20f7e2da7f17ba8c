import { messageOf } from '../../support/errors.js';
import type { Input } from './input.js';
import { parseJson } from './parse-json.js';
import type { RowCollector } from './row-collector.js';
import { checkUtf8, LF, linesOf } from './text.js';

function parseLine(line: string): unknown {
  try {
    return parseJson(line);
  } catch (cause) {
    if (!(cause instanceof SyntaxError)) throw cause;
    const hint = /^[[{/]/.test(line) ? '' : ', unless --format csv is given';
    throw new SyntaxError(`${messageOf(cause)}. Each line must be one JSON value${hint}`, {
      cause,
    });
  }
}

export function readLines(input: Input, collector: RowCollector, end = LF): void {
  collector.begin('list');
  let number = 0;
  for (const bytes of linesOf(input, end)) {
    collector.at('line', ++number);
    // This removes a BOM too, as where files were joined.
    const line = checkUtf8(bytes).toString().trim();
    if (line !== '') collector.add(parseLine(line));
  }
}
