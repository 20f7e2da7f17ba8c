import { describe } from '../support/describe.js';
import { KeyError } from '../support/errors.js';

/** The three kinds of data in a store. Each has namespaces of its own. */
export type Family = 'objects' | 'sets' | 'events';

export const FAMILIES: Family[] = ['objects', 'sets', 'events'];

export function missingNamespace(family: Family, namespace: string): KeyError {
  return new KeyError(
    `There is no namespace ${describe(namespace)} for ${family}. Create it first.`,
  );
}
