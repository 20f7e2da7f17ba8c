const [QUOTE, BACKSLASH, COMMA, OPEN, CLOSE, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\,[]{}');

/** White space, and the bytes of a BOM. */
const BLANK = new Set(Buffer.from(' \t\r\n\uFEFF'));

/** The elements of one JSON array as they arrive, still to be parsed. */
export async function* elementsOf(input: AsyncIterable<Buffer>): AsyncGenerator<Buffer[]> {
  const rest: Buffer[] = [];
  let [depth, count] = [0, 0];
  let [inString, isEscaped, isOver] = [false, false, false];
  for await (const chunk of input) {
    const elements: Buffer[] = [];
    let start = 0;
    for (let i = 0; i < chunk.length; i++) {
      const byte = chunk[i];
      if (inString) {
        inString = isEscaped || byte !== QUOTE;
        isEscaped = !isEscaped && byte === BACKSLASH;
      } else if (depth === 0) {
        if (BLANK.has(byte)) continue;
        if (isOver) throw new SyntaxError('there is more after the array');
        if (byte !== OPEN) throw new SyntaxError('it does not start with [');
        [depth, start] = [1, i + 1];
      } else if (depth === 1 && (byte === COMMA || byte === CLOSE)) {
        const element = Buffer.concat([...rest.splice(0), chunk.subarray(start, i)]);
        start = i + 1;
        if (byte === CLOSE) [depth, isOver] = [0, true];
        if (!element.every((each) => BLANK.has(each))) elements.push(element);
        else if (!isOver || count > 0) throw new SyntaxError(`element ${count + 1} is missing`);
        count++;
      } else if (byte === QUOTE) inString = true;
      else if (byte === OPEN || byte === OPEN_OBJECT) depth++;
      else if (depth > 1 && (byte === CLOSE || byte === CLOSE_OBJECT)) depth--;
    }
    if (depth > 0) rest.push(chunk.subarray(start));
    yield elements;
  }
  if (!isOver) throw new SyntaxError('it ends early');
}
