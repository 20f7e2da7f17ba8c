import { checkFunction } from '../check-options.js';
import { STORED_AS } from '../codec/kind-of.js';
import { defineMethod, DISPOSE, INSPECT } from '../symbols.js';
import { coreOf, findCore } from './core.js';
import { inspectCore, type Inspect } from './inspect.js';
import { pickle } from './pickle.js';

/**
 * A base class with the members of `Collection`. It inherits from the built-in's prototype but is
 * no instance of it: code that reads a real Set's or Map's insides would find those empty.
 */
export function collectionBase(
  storedAs: 'Array' | 'Set' | 'Map',
  builtIn: object = globalThis[storedAs].prototype,
): unknown {
  class Collection {
    get tableName() {
      return coreOf(this).backing.name;
    }

    get database() {
      return coreOf(this).database;
    }

    get persist() {
      return coreOf(this).backing.persist;
    }

    set persist(persist: boolean) {
      if (typeof persist !== 'boolean') throw new TypeError('persist must be true or false.');
      coreOf(this).backing.persist = persist;
    }

    get revision() {
      return coreOf(this).backing.revision;
    }

    subscribe(listener: () => void) {
      checkFunction('subscribe', listener);
      return coreOf(this).backing.subscribe(listener);
    }

    rename(name: string) {
      coreOf(this).backing.rename(name);
    }

    drop() {
      coreOf(this).backing.drop();
    }

    clear() {
      coreOf(this).backing.write((table) => table.clear());
    }

    pickle() {
      return pickle(coreOf(this));
    }

    toJSON() {
      const core = coreOf(this);
      return core.backing.read(() => [...core.contents()]);
    }

    [INSPECT](depth: number | null, options: object, inspect?: Inspect) {
      const core = findCore(this);
      return core ? inspectCore(core, depth, options, inspect ?? String) : this;
    }
  }
  const { prototype } = Collection;
  defineMethod(prototype, DISPOSE, function (this: object) {
    coreOf(this).backing.dispose();
  });
  defineMethod(prototype, STORED_AS, storedAs);
  Object.setPrototypeOf(prototype, builtIn);
  return Collection;
}
