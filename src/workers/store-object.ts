import type { DurableObjectStorageLike } from '../core.js';
import { Database, messageOf } from '../library.js';
import { Directory } from '../store/namespace/directory.js';
import { Namespace } from '../store/namespace/namespace.js';
import { perform } from '../store/namespace/operations.js';
import { errorType } from '../store/wire.js';
import { read, write, type Message } from './messages.js';

/**
 * The Durable Object class of {@link durableStore}. Export it from the Worker, and bind it with SQLite
 * storage. Each instance holds one namespace, and one more holds their names.
 */
export class StoreObject {
  readonly #db: Database;
  #directory: Directory | undefined;
  #space: Namespace | undefined;

  constructor(state: { readonly storage: DurableObjectStorageLike }) {
    this.#db = new Database(state.storage);
  }

  /** Answers the store of the Worker. It is not for requests from elsewhere. */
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
