// The store's server on Cloudflare Workers. See docs/store.md for how to deploy it.
import { createHandler } from 'sqlite-collections/server';
import { durableStore } from 'sqlite-collections/workers';

export { StoreObject } from 'sqlite-collections/workers';

let handler;

export default {
  fetch(request, env) {
    handler ??= createHandler(durableStore(env.STORE), { token: env.SQLITE_COLLECTIONS_TOKEN });
    return handler(request);
  },
};
