import { parseExactly } from '../lines.js';

const STRINGS = /"[^"\\]*(?:\\.[^"\\]*)*"/g;

/** What people and other programs put in JSON, which the parser's own message would not name. */
const SLIPS: [RegExp, string][] = [
  [/'/, 'single quotes'],
  [/\/[/*]/, 'a comment'],
  [/\b(NaN|Infinity)\b/, 'NaN or Infinity'],
  [/,\s*[\]}]/, 'a comma after the last item'],
];

export function parseJson(text: string): unknown {
  try {
    return parseExactly(text);
  } catch (cause) {
    if (!(cause instanceof SyntaxError)) throw cause;
    const bare = text.replace(STRINGS, '""');
    const slip = SLIPS.find(([pattern]) => pattern.test(bare))?.[1];
    const problem = slip && `it has ${slip}, which JSON does not allow`;
    throw new SyntaxError(problem ?? cause.message.replace(/\s+/g, ' '), { cause });
  }
}
