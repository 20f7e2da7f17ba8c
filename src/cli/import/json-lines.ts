import { messageOf } from '../../library.js';
import type { Input } from './input.js';
import type { Intake } from './intake.js';
import { parseJson } from './parse-json.js';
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

export function readLines(input: Input, intake: Intake, end = LF): void {
  intake.begin('list');
  let number = 0;
  for (const bytes of linesOf(input, end)) {
    intake.at('line', ++number);
    // This removes a BOM too, as where files were joined.
    const line = checkUtf8(bytes).toString().trim();
    if (line !== '') intake.add(parseLine(line));
  }
}
