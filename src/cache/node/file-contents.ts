// A value to the contents of its file and back.
import { isUtf8 } from 'node:buffer';
import { DefaultValueCodec, fromBlob, toBlob, type ValueCodec } from '../../library.js';
import { viewedBytes } from '../../support/bytes.js';

const ENVELOPE = /^\s*\{\s*"\$meta"\s*:/;

export function contentsOf(codec: ValueCodec, value: unknown): string | Uint8Array {
  if (codec instanceof DefaultValueCodec) {
    const text = codec.toText(value);
    // Parsing would put keys that look like integers ahead of `$meta`.
    return `${ENVELOPE.test(text) ? text : JSON.stringify(JSON.parse(text), null, 2)}\n`;
  }
  const cell = codec.encode(value) as string | Uint8Array;
  if (typeof cell === 'string') return cell;
  // Bytes are written as they are, unless they would pass for text or for the header that prevents that.
  const bytes = Buffer.from(viewedBytes(fromBlob(cell)));
  return isUtf8(bytes) || bytes[0] === 0xf5 ? toBlob(bytes) : bytes;
}

export function valueOf(codec: ValueCodec, contents: Buffer): unknown {
  if (codec instanceof DefaultValueCodec) {
    if (!isUtf8(contents)) throw new TypeError('it is not UTF-8 text');
    // An editor may have added a BOM or spaces.
    return codec.decode(
      contents
        .toString()
        .replace(/^\uFEFF/, '')
        .replace(ENVELOPE, '{"$meta":'),
    );
  }
  if (isUtf8(contents)) return codec.decode(contents.toString());
  return codec.decode(contents[0] === 0xf5 ? new Uint8Array(contents) : toBlob(contents));
}
