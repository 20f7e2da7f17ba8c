import type { Store } from '../store/api/store.js';
import type { Backend } from '../store/backend.js';
import { inCallOrder } from '../store/call-order.js';
import { createStore } from '../store/create-store.js';
import { throughOperations } from '../store/namespace/operations.js';
import { errorOf } from '../store/wire.js';
import { describe } from '../support/describe.js';
import { messageOf, StorageError } from '../support/errors.js';
import { read, write, type Message, type Reply } from './messages.js';

const PATIENCE_MS = 30_000;

/** The binding of a Durable Object class, as a Worker finds it in its `env`. */
export interface DurableObjectNamespaceLike {
  /** Returns the id of the Durable Object that has this name. */
  idFromName(name: string): unknown;
  /** Returns the stub through which the Durable Object with this id is called. */
  get(id: never): unknown;
}

/**
 * Returns a store whose namespaces are Durable Objects of the class {@link StoreObject}. A call on
 * it rejects with a `StorageError` whose code is `IO` when a Durable Object fails.
 *
 * @param binding - The binding of `StoreObject`, from the Worker's `env`.
 * @throws {TypeError} when `binding` is not the binding of a Durable Object class.
 * @example
 * ```ts
 * export { StoreObject } from 'sqlite-collections/workers';
 * export default {
 *   fetch: (request: Request, env: { STORE: DurableObjectNamespaceLike; TOKEN: string }) =>
 *     createHandler(durableStore(env.STORE), { token: env.TOKEN })(request),
 * };
 * ```
 */
export function durableStore<W extends number | bigint = number>(
  binding: DurableObjectNamespaceLike,
): Store<W> {
  if (typeof binding?.idFromName !== 'function') {
    throw new TypeError(
      `durableStore() needs the binding of a Durable Object class, not ${describe(binding)}.`,
    );
  }

  async function send(message: Message): Promise<unknown> {
    const name = message.to === 'directory' ? 'directory' : `namespace:${message.namespace}`;
    const stub = binding.get(binding.idFromName(name) as never) as { fetch: typeof fetch };
    const body = write(message);
    const reply = await stub
      .fetch('https://store-object/', { method: 'POST', body })
      .then(read<Reply>)
      .catch((cause: unknown) => {
        throw new StorageError(
          'IO',
          `The Durable Object ${describe(name)} failed (${messageOf(cause)}).`,
          { cause },
        );
      });
    if ('type' in reply) throw errorOf(reply.type, reply.message);
    return reply.result;
  }

  const backend: Backend = {
    ...throughOperations((name, namespace, args) =>
      send({ to: 'operation', name, namespace, args }),
    ),
    // In this order, a failure halfway leaves a name that is listed, and doing it again mends that.
    async create(family, namespace) {
      await send({ to: 'directory', action: 'add', family, namespace });
      await send({ to: 'namespace', action: 'create', family, namespace });
    },
    async drop(family, namespace) {
      await send({ to: 'namespace', action: 'drop', family, namespace });
      await send({ to: 'directory', action: 'delete', family, namespace });
    },
    namespaces: (family) =>
      send({ to: 'directory', action: 'list', family, namespace: '' }) as Promise<string[]>,
    close: async () => {},
  };
  return createStore(inCallOrder(backend, PATIENCE_MS));
}
