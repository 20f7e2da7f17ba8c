import { describe } from '../../support/describe.js';
import { KeyError, StorageError } from '../../support/errors.js';
import { warnOnce } from '../../support/warn.js';
import { closedStore, familyOf, type Backend } from '../backend.js';
import { FAMILIES, missingNamespace, type Family } from '../family.js';
import type { Directory } from '../namespace/directory.js';
import type { Namespace } from '../namespace/namespace.js';
import { perform, throughOperations, WRITES } from '../namespace/operations.js';
import { CallQueue, type Call } from './call-queue.js';
import { commitTogether } from './commit-together.js';
import type { NamespacePool } from './namespace-pool.js';

/** What an open namespace throws once someone else has dropped it. Nothing was changed. */
const isStale = (error: unknown) =>
  error instanceof KeyError || (error instanceof StorageError && error.code === 'CLOSED');

/** Settles the calls, but for those whose error `mayRetry` accepts, which it returns. */
function attempt(space: Namespace, calls: Call[], mayRetry?: typeof isStale): Call[] {
  const actions = calls.map((call) => () => perform(space, call.name, call.args));
  const outcomes = commitTogether(space.db, actions);
  return calls.filter((call, i) => {
    const outcome = outcomes[i];
    if ('result' in outcome) call.resolve(outcome.result);
    else if (mayRetry?.(outcome.error)) return true;
    else call.reject(outcome.error);
  });
}

/** The backend of the namespaces that a directory lists. */
export function folderBackend(directory: Directory, pool: NamespacePool): Backend {
  let closed = false;

  const queue = new CallQueue((calls) => {
    const space = pool.get(calls[0].namespace);
    const left = space ? attempt(space, calls, isStale) : calls;
    if (left.length > 0)
      return openFor(left).catch((error: unknown) => left.forEach((call) => call.reject(error)));
  });

  async function openFor(calls: Call[]): Promise<void> {
    // A list that is being read can still ask for a page.
    if (closed) throw closedStore();
    const [{ namespace }] = calls;
    const isListed = (call: Call) => directory.has(familyOf(call.name), namespace);
    const listed = calls.filter(isListed);
    const space = listed.length > 0 ? await open(namespace) : undefined;
    if (space) attempt(space, listed);
    // This changes nothing for those that are settled.
    for (const call of calls) call.reject(missingNamespace(familyOf(call.name), namespace));
  }

  /** Gives `undefined` if the namespace is no longer listed, as when another process has just dropped it. */
  async function open(namespace: string): Promise<Namespace | undefined> {
    const space = await pool.reopen(namespace);
    if (space || !directory.hasAny(namespace)) return space;
    throw new StorageError(
      'IO',
      `The namespace ${describe(namespace)} is listed, but ${pool.locationOf(namespace)} is gone. ` +
        'Put that back, or drop the namespace to start afresh.',
    );
  }

  // Under the lock of the directory, so that processes that make and drop one name take turns.
  async function create(family: Family, namespace: string): Promise<void> {
    const known = directory.hasAny(namespace) ? await open(namespace) : undefined;
    if (known && directory.has(family, namespace)) {
      if (known.has(family)) return;
      warnOnce(
        `The namespace ${describe(namespace)} is listed for ${family}, but ${known.db.location} has none, so it starts empty.`,
      );
    }
    const space = known ?? (await pool.create(namespace));
    directory.db.transaction(() => {
      space.create(family);
      directory.add(family, namespace);
    });
  }

  async function drop(family: Family, namespace: string): Promise<void> {
    if (!directory.has(family, namespace)) return;
    // Whatever became of the file that was open, its contents are no longer wanted.
    await pool.close(namespace).catch(() => {});
    const space = await pool.reopen(namespace);
    try {
      directory.db.transaction(() => {
        space?.drop(family);
        directory.delete(family, namespace);
      });
    } catch (error) {
      const isAlone = FAMILIES.every(
        (other) => other === family || !directory.has(other, namespace),
      );
      if ((error as StorageError).code !== 'FULL' || !space || !isAlone) throw error;
      // Dropping a table needs room, and deleting its file makes some.
      await pool.delete(space);
      return directory.delete(family, namespace);
    }
    if (space?.isEmpty) await pool.remove(space);
  }

  return {
    ...throughOperations(async (name, namespace, args) => {
      const space = !WRITES.has(name) && queue.isIdle(namespace) && pool.get(namespace);
      try {
        if (space) return perform(space, name, args);
      } catch (error) {
        if (!isStale(error)) throw error;
      }
      return queue.call(name, namespace, args);
    }),
    create: (family, namespace) => queue.task(() => create(family, namespace), namespace),
    drop: (family, namespace) => queue.task(() => drop(family, namespace), namespace),
    namespaces: (family) => queue.task(async () => directory.list(family)),
    close: () =>
      queue.task(() => {
        closed = true;
        return pool.closeAll().finally(() => directory.db.close());
      }),
  };
}
