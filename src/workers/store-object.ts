import type { DurableObjectStorageLike } from '../core.js';
import { Database } from '../library.js';
import { Directory } from '../store/namespace/directory.js';
import { Namespace } from '../store/namespace/namespace.js';
import { perform } from '../store/namespace/operations.js';
import { errorType } from '../store/wire.js';
import { messageOf } from '../support/errors.js';
import { read, write, type Message } from './messages.js';

/**
 * This is the Durable Object class of {@link durableStore}. Export it from the Worker, and bind it
 * with SQLite storage. Each instance holds one namespace, and one more holds their names.
 *
 * @example
 * ```ts
 * // In wrangler.json, bind this class and list it in new_sqlite_classes.
 * export { StoreObject } from 'sqlite-collections/workers';
 * ```
 */
export class StoreObject {
  readonly #db: Database;
  #directory: Directory | undefined;
  #space: Namespace | undefined;

  /**
   * Opens the database of a Durable Object. Cloudflare calls this, and your code does not.
   *
   * @param state - The state that Cloudflare gives a Durable Object.
   * @throws {TypeError} when `state.storage` is not the storage of a Durable Object.
   * @example
   * ```ts
   * // A subclass gives the class another name in the Worker's bindings.
   * export class Scores extends StoreObject {}
   * ```
   */
  constructor(state: { readonly storage: DurableObjectStorageLike }) {
    this.#db = new Database(state.storage);
  }

  /**
   * Answers a call from {@link durableStore}. It checks no token, so never pass it a request from
   * elsewhere: serve the store with `createHandler`.
   *
   * @example
   * ```ts
   * async function namespacesOf(env: { STORE: DurableObjectNamespaceLike }) {
   *   // The store calls fetch() on the Durable Object for you.
   *   return durableStore(env.STORE).sets.namespaces();
   * }
   * ```
   */
  async fetch(request: Request): Promise<Response> {
    const message = await read<Message>(request);
    try {
      return new Response(write({ result: this.#handle(message) }));
    } catch (error) {
      return new Response(write({ type: errorType(error), message: messageOf(error) }));
    }
  }

  #handle(message: Message): unknown {
    if (message.to === 'directory') {
      return (this.#directory ??= new Directory(this.#db))[message.action](
        message.family,
        message.namespace,
      );
    }
    const space = (this.#space ??= new Namespace(this.#db, message.namespace));
    return message.to === 'namespace'
      ? space[message.action](message.family)
      : perform(space, message.name, message.args);
  }
}
