import { checkFunction } from '../check-options.js';
import { STORED_AS } from '../codec/kind-of.js';
import { defineMethod, DISPOSE, INSPECT } from '../symbols.js';
import { warnOnce } from '../warn.js';
import { coreOf, findCore, type Core } from './core.js';
import { prepareForVue } from './inside-vue.js';
import { inspectCore, type Inspect } from './inspect.js';
import { pickle } from './pickle.js';
import { referenceTo } from './reference-to.js';
import { UnitOfWork } from './tracking/unit-of-work.js';

/**
 * A base class with the members of `Collection`. It inherits from the built-in's prototype but is
 * no instance of it: code that reads a real Set's or Map's insides would find those empty.
 */
export function collectionBase(
  storedAs: 'Array' | 'Set' | 'Map',
  builtIn: object = globalThis[storedAs].prototype,
): unknown {
  const holds = ({ Set: 'members', Map: 'entries', Array: undefined } as const)[storedAs];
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
      const core = coreOf(this);
      if (core.backing.isDerived) core.settle();
      core.backing.persist = persist;
      core.tracker?.unit.enlist(core.tracker);
    }

    get serializer() {
      return coreOf(this).setup.valuePair?.serialize;
    }

    get deserializer() {
      return coreOf(this).setup.valuePair?.deserialize;
    }

    get picklingStrategy() {
      return coreOf(this).setup.picklingStrategy;
    }

    reference() {
      return referenceTo(coreOf(this));
    }

    get revision() {
      return coreOf(this).backing.revision;
    }

    subscribe(listener: () => void, ...more: unknown[]) {
      checkFunction('subscribe', listener);
      if (more.length === 1) warnOfSvelte();
      const { backing, tracker } = coreOf(this);
      if (!tracker) return backing.subscribe(listener);
      const unsubscribe = backing.subscribe(() => {
        // The listener may look at objects that it has, without reading them again.
        tracker.refreshQuietly();
        listener();
      });
      tracker.unit.enlist(tracker);
      return unsubscribe;
    }

    save() {
      const core = coreOf(this);
      core.backing.checkOpen();
      UnitOfWork.find(core.backing.handle)?.save();
      if (core.backing.isDerived) core.settle();
    }

    release() {
      const { backing, tracker } = coreOf(this);
      backing.checkOpen();
      tracker?.unit.release([tracker]);
    }

    rename(name: string) {
      coreOf(this).backing.rename(name);
    }

    drop() {
      coreOf(this).backing.drop();
    }

    clear() {
      coreOf(this, holds).backing.write((table) => table.clear());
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
    const { backing, tracker } = coreOf(this);
    try {
      if (tracker && backing.isOpen && !backing.isDerived) tracker.leave();
    } finally {
      backing.dispose();
    }
  });
  // Ramda and its kin compare with this to tell whether something is empty.
  defineMethod(prototype, 'fantasy-land/empty', function (this: object) {
    return new (this.constructor as new (core: Core) => object)(coreOf(this).derive(() => {}));
  });
  defineMethod(prototype, STORED_AS, storedAs);
  if (builtIn === Map.prototype || builtIn === Set.prototype) prepareForVue(prototype);
  Object.setPrototypeOf(prototype, builtIn);
  return Collection;
}

/** Svelte takes anything with `subscribe` for a store, and gives itself away by a second argument. */
function warnOfSvelte(): void {
  warnOnce(
    'A collection is not a Svelte store, so $collection is undefined. ' +
      "Wrap it in collectionStore() from 'sqlite-collections/svelte'.",
  );
}
