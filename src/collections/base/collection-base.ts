import { STORED_AS } from '../../codec/kind-of.js';
import { checkFunction } from '../../support/check-options.js';
import { defineMethod, DISPOSE, INSPECT } from '../../support/symbols.js';
import { warnOnce } from '../../support/warn.js';
import { coreOf, findCore, type Core } from '../core/core.js';
import { UnitOfWork } from '../tracking/unit-of-work.js';
import { prepareForVue } from './inside-vue.js';
import { inspectCore, type Inspect } from './inspect.js';
import { pickle } from './pickle.js';
import { referenceTo } from './reference-to.js';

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
      return coreOf(this).storage.name;
    }

    get database() {
      return coreOf(this).database;
    }

    get persist() {
      return coreOf(this).storage.persist;
    }

    set persist(persist: boolean) {
      if (typeof persist !== 'boolean') throw new TypeError('persist must be true or false.');
      const core = coreOf(this);
      if (core.storage.isDerived) core.saveEdits();
      core.storage.persist = persist;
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
      return coreOf(this).storage.revision;
    }

    subscribe(listener: () => void, ...more: unknown[]) {
      checkFunction('subscribe', listener);
      if (more.length === 1) warnOfSvelte();
      const { storage, tracker } = coreOf(this);
      if (!tracker) return storage.subscribe(listener);
      const unsubscribe = storage.subscribe(() => {
        // The listener may look at objects that it has, without reading them again.
        tracker.refreshQuietly();
        listener();
      });
      tracker.unit.enlist(tracker);
      return unsubscribe;
    }

    save() {
      const core = coreOf(this);
      core.storage.checkOpen();
      UnitOfWork.find(core.storage.handle)?.save();
      if (core.storage.isDerived) core.saveEdits();
    }

    release() {
      const { storage, tracker } = coreOf(this);
      storage.checkOpen();
      tracker?.unit.release([tracker]);
    }

    rename(name: string) {
      coreOf(this).storage.rename(name);
    }

    drop() {
      coreOf(this).storage.drop();
    }

    clear() {
      coreOf(this, holds).storage.write((table) => table.clear());
    }

    pickle() {
      return pickle(coreOf(this));
    }

    toJSON() {
      const core = coreOf(this);
      return core.storage.read(() => [...core.contents()]);
    }

    [INSPECT](depth: number | null, options: object, inspect?: Inspect) {
      const core = findCore(this);
      return core ? inspectCore(core, depth, options, inspect ?? String) : this;
    }
  }
  const { prototype } = Collection;
  defineMethod(prototype, DISPOSE, function (this: object) {
    const { storage, tracker } = coreOf(this);
    try {
      if (tracker && storage.isOpen && !storage.isDerived) tracker.leave();
    } finally {
      storage.dispose();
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
