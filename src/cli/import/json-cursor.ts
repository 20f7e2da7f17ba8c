import { CR, LF } from './text.js';

const [QUOTE, BACKSLASH, OPEN, CLOSE, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\[]{}');
const BLANK = new Set(Buffer.from(' \t\r\n'));
const AFTER_WORD = new Set([...BLANK, ...Buffer.from(',:]}')]);

/** Finds where the values of a JSON text start and end, and leaves parsing them to `JSON.parse`. */
export class JsonCursor {
  /** How many of each have been passed outside strings. */
  feeds = 0;
  returns = 0;
  #chunk: Buffer = Buffer.alloc(0);
  #at = 0;

  constructor(private readonly chunks: Generator<Buffer>) {}

  get line(): number {
    return (this.feeds || this.returns) + 1;
  }

  /** The next character after any white space, or '' at the end. */
  peek(): string {
    for (; this.#fill(); this.#at++) {
      const byte = this.#chunk[this.#at];
      if (!BLANK.has(byte)) return String.fromCharCode(byte);
      if (byte === LF) this.feeds++;
      if (byte === CR) this.returns++;
    }
    return '';
  }

  /** Passes `mark` if it is next. */
  take(mark: string): boolean {
    if (this.peek() !== mark) return false;
    this.#at++;
    return true;
  }

  read(): Buffer {
    const parts: Buffer[] = [];
    this.skip(parts);
    return parts.length === 1 ? parts[0] : Buffer.concat(parts);
  }

  /** Passes one value. */
  skip(parts?: Buffer[]): void {
    const isWord = !/["[{]/.test(this.peek());
    let [depth, inString, isEscaped, isOver] = [0, false, false, false];
    while (!isOver && this.#fill()) {
      const chunk = this.#chunk;
      let i = this.#at;
      for (; i < chunk.length && !isOver; i++) {
        const byte = chunk[i];
        if (inString) {
          if (byte === LF) throw new SyntaxError('a string is not closed on its line');
          inString = isEscaped || byte !== QUOTE;
          isEscaped = !isEscaped && byte === BACKSLASH;
        } else if (isWord) {
          if ((isOver = AFTER_WORD.has(byte))) break;
          continue;
        } else if (byte === QUOTE) inString = true;
        else if (byte === OPEN || byte === OPEN_OBJECT) depth++;
        else if (byte === CLOSE || byte === CLOSE_OBJECT) depth--;
        else if (byte === LF) this.feeds++;
        else if (byte === CR) this.returns++;
        isOver = depth === 0 && !inString;
      }
      parts?.push(chunk.subarray(this.#at, i));
      this.#at = i;
    }
    if (!isOver && !isWord) throw new SyntaxError('it ends early');
  }

  close(): void {
    this.chunks.return(undefined);
  }

  #fill(): boolean {
    while (this.#at >= this.#chunk.length) {
      const { done, value } = this.chunks.next();
      if (done) return false;
      [this.#chunk, this.#at] = [value, 0];
    }
    return true;
  }
}
