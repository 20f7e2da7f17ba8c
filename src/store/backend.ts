import { StorageError } from '../support/errors.js';
import type { Family } from './family.js';
import type { CallName, CALLS, ListName, LISTS } from './namespace/operations.js';

export type CallArguments<N extends CallName> =
  Parameters<(typeof CALLS)[N]> extends [unknown, ...infer A] ? A : never;
export type CallResult<N extends CallName> = ReturnType<(typeof CALLS)[N]>;

export type ListArguments<N extends ListName> =
  Parameters<(typeof LISTS)[N]> extends [unknown, unknown, ...infer A] ? A : never;
export type ListItem<N extends ListName> = ReturnType<(typeof LISTS)[N]>['items'][number];

/** Where a store's work is done. Its arguments have been checked. */
export interface Backend {
  create(family: Family, namespace: string): Promise<void>;
  drop(family: Family, namespace: string): Promise<void>;
  namespaces(family: Family): Promise<string[]>;
  call<N extends CallName>(
    name: N,
    namespace: string,
    ...args: CallArguments<N>
  ): Promise<CallResult<N>>;
  list<N extends ListName>(
    name: N,
    namespace: string,
    ...args: ListArguments<N>
  ): AsyncIterable<ListItem<N>[]>;
  close(): Promise<void>;
  /** Present where keeping calls in order has a cost: the same backend without that. */
  readonly unordered?: Backend;
}

export const familyOf = (name: CallName | ListName): Family => name.split('.', 1)[0] as Family;

export const closedStore = (): StorageError =>
  new StorageError('CLOSED', 'This store has been closed. Open it again to use it.');
