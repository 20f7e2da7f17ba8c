import { isUtf8 } from 'node:buffer';
import { headOf, type Input } from './input.js';

export const [LF, CR] = Buffer.from('\n\r');

/** By the first bytes, in hex. */
const NOT_TEXT: [RegExp, string][] = [
  [/^(504b0304|d0cf11e0)/, 'it is a workbook or an archive. Save the sheet as CSV, or unpack it'],
  [/^1f8b/, 'it is compressed. Unpack it with gunzip'],
  [/^(fffe0000|0000feff)/, 'it is UTF-32. Save it as UTF-8'],
];

function encodingOf(hex: string, given = 'utf-8'): string {
  if (hex.startsWith('efbbbf')) return 'utf-8';
  if (/^(fffe|..00..00)/.test(hex)) return 'utf-16le';
  return /^(feff|00..00)/.test(hex) ? 'utf-16be' : given;
}

/** The input in UTF-8, without a BOM. What claims to be that already is not checked yet. */
export function asUtf8(input: Input, given: string | undefined): Input {
  const hex = headOf(input, 4).toString('hex');
  for (const [start, problem] of NOT_TEXT) if (start.test(hex)) throw new TypeError(problem);
  const encoding = encodingOf(hex, given);
  if (encoding === 'utf-8') {
    return function* () {
      let skip = hex.startsWith('efbbbf') ? 3 : 0;
      for (const chunk of input()) {
        yield chunk.subarray(skip);
        skip = Math.max(0, skip - chunk.length);
      }
    };
  }
  return function* () {
    const decoder = new TextDecoder(encoding, { fatal: true });
    for (const chunk of input()) yield Buffer.from(decoder.decode(chunk, { stream: true }));
    yield Buffer.from(decoder.decode());
  };
}

export function checkUtf8(bytes: Buffer): Buffer {
  if (isUtf8(bytes)) return bytes;
  throw new TypeError(
    'it is not UTF-8. Save the input in that encoding, or name its own, as in --encoding windows-1252',
  );
}

/** Split as bytes, so that a line that is not UTF-8 can be named instead of being altered. */
export function* linesOf(input: Input, end: number): Generator<Buffer> {
  const rest: Buffer[] = [];
  for (const chunk of input()) {
    let start = 0;
    for (let at; (at = chunk.indexOf(end, start)) >= 0; start = at + 1) {
      const part = chunk.subarray(start, at);
      yield rest.length > 0 ? Buffer.concat([...rest.splice(0), part]) : part;
    }
    rest.push(chunk.subarray(start));
  }
  yield Buffer.concat(rest);
}
