import SuperJSON from 'superjson';
import { describe } from '../support/describe.js';

/** The part of a SuperJSON instance that we use: its two methods and what the user registered. */
export type Registry = Pick<
  SuperJSON,
  'serialize' | 'deserialize' | 'symbolRegistry' | 'customTransformerRegistry'
> & {
  classRegistry: Pick<SuperJSON['classRegistry'], 'getIdentifier' | 'getValue' | 'getAllowedProps'>;
  /** Whether its superjson is our own, with which nothing is registered. */
  isOurs?: boolean;
  /** The classes that the option `classes` gave. */
  listed?: Set<unknown>;
};

let privateInstance: Registry | undefined;

/** Takes an instance, or the package's default export or namespace, which stand for its own one. */
export function registryOf(option: unknown): Registry {
  if (option === undefined)
    return (privateInstance ??= Object.assign(new SuperJSON(), { isOurs: true }));
  type Wrapper = { default?: Wrapper; defaultInstance?: unknown } | null;
  const wrapper = option as Wrapper;
  const instance = wrapper?.defaultInstance ?? wrapper?.default?.defaultInstance ?? option;
  if (typeof instance === 'object' && instance && 'classRegistry' in instance) {
    return instance as Registry;
  }
  throw new TypeError(
    `The option superjson must be a SuperJSON instance, not ${describe(option)}.`,
  );
}
