import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Deserializer, Serializer, SuperJsonLike } from '../../core.js';
import { DICT, registryOf, setupOf, type ValueCodec } from '../../library.js';
import { aFunction, badOption, checkOptions } from '../../support/check-options.js';
import { withHome } from '../../support/node/paths.js';

/** The options of a {@link FileDict}. */
export interface FileDictOptions<V> {
  /** The folder, as a path or a `file:` URL. It is made if need be, and may hold other files too. */
  directory: string | { readonly href: string };
  /** How the names of the files end. The default is `'.json'`, or nothing with a serializer. */
  extension?: string;
  /** Gives the contents of a file. The default writes indented JSON, annotated as superjson does. */
  serializer?: Serializer<V>;
  /** Turns the contents of a file back into a value. Give it if you give a `serializer`. */
  deserializer?: Deserializer<V>;
  /** Your SuperJSON instance, with the classes that you registered. The default is none. */
  superjson?: SuperJsonLike;
}

const CHECKS = {
  directory(value: unknown, name: string) {
    const text = typeof value === 'string' ? value : (value as URL | null | undefined)?.href;
    if (!text || text.includes('\0'))
      throw new TypeError(badOption(name, 'a path or a file URL', value));
  },
  extension(value: unknown, name: string) {
    if (typeof value === 'string' && /^(\.?[\w-]{1,12}(\.[\w-]{1,12})?)?$/.test(value)) return;
    throw new TypeError(badOption(name, "a short ending such as '.json'", value));
  },
  serializer: aFunction,
  deserializer: aFunction,
  superjson: registryOf,
};

/** @internal */
export function readFileDictOptions(given: unknown): {
  path: string;
  extension: string;
  codec: ValueCodec;
} {
  const options = checkOptions<FileDictOptions<unknown>>('FileDict', given, CHECKS);
  const { directory, extension = options.serializer ? '' : '.json' } = options;
  CHECKS.directory(directory, 'directory');
  const text = typeof directory === 'string' ? directory : directory.href;
  return {
    path:
      text.startsWith('file:') || text !== directory
        ? fileURLToPath(text)
        : resolve(withHome(text)),
    extension: extension.replace(/^(?=[^.])/, '.'),
    codec: setupOf(DICT, options).values,
  };
}
