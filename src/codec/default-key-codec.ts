import type { KeyCell } from '../model/cell.js';
import { MAX_KEY_SIZE } from '../support/limits.js';
import { fromBlob, toBlob } from './binary.js';
import { fromCanonical, toCanonical } from './canonical.js';
import { UNSAFE_TEXT, type KeyCodec } from './codec.js';
import { kindOf } from './kind-of.js';
import { asRefusal, checkSize } from './refusal.js';
import type { Registry } from './registry.js';

const STRUCTURED = '~';

/**
 * Ordinary strings, finite numbers and bytes are stored as themselves, so that `where key = 'ann'`
 * works. Every other key is `~` and its canonical text.
 */
export class DefaultKeyCodec<T> implements KeyCodec<T> {
  constructor(readonly identity: Registry) {}

  encode(key: T): KeyCell {
    if (typeof key === 'string' && key[0] !== STRUCTURED && !UNSAFE_TEXT.test(key)) {
      checkSize('key', key.length, MAX_KEY_SIZE);
      return key;
    }
    // Adding 0 turns -0 into 0.
    if (typeof key === 'number' && Number.isFinite(key)) return key + 0;
    if (typeof key === 'object' && key !== null && kindOf(key) === 'binary') {
      try {
        checkSize('key', (key as Partial<ArrayBuffer>).byteLength!, MAX_KEY_SIZE);
        return toBlob(key);
      } catch (error) {
        throw asRefusal('key', [], error);
      }
    }
    return STRUCTURED + toCanonical(key, this.identity, { limit: MAX_KEY_SIZE });
  }

  decode(cell: KeyCell): T {
    if (typeof cell === 'object') return fromBlob(cell) as T;
    if (typeof cell === 'number' || cell[0] !== STRUCTURED) return cell as T;
    return fromCanonical(cell.slice(1), this.identity) as T;
  }
}
