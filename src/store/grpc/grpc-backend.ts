import type { Backend } from '../backend.js';
import { WRITES, type ListName } from '../namespace/operations.js';
import { GrpcClient } from './grpc-client.js';

/** Each operation is the method of its name in our own service, and takes the same arguments. */
export function grpcBackend(url: URL, token: string | undefined, timeout: number): Backend {
  const client = new GrpcClient(url, token, timeout);
  const list = (name: ListName, ...args: unknown[]) =>
    client.pages(name, args, false) as AsyncIterable<never[]>;
  return {
    create: async (...args) => void (await client.one('create', args, true)),
    drop: async (...args) => void (await client.one('drop', args, true)),
    namespaces: (family) => client.one('namespaces', [family], false) as Promise<string[]>,
    async call(name, ...args) {
      if (name !== 'objects.get') return client.one(name, args, WRITES.has(name)) as never;
      // In pages, so that the server need not hold all the values at once.
      const pages = [];
      for await (const page of list('objects.entries', ...args)) pages.push(page);
      return pages.flat() as never;
    },
    list,
    close: async () => client.disconnect(),
  };
}
