import type { Client } from './client.js';
import { durableObjectClient, type DurableObjectConnection } from './durable-object-client.js';
import { nativeClient, type NativeConnection } from './native-client.js';
import { sqlJsClient, type SqlJsConnection } from './sqljs-client.js';

/** How to make a client for `source`, if its shape is that of a connection that we can borrow. */
export function clientFor(source: unknown): (() => Client) | undefined {
  if (typeof source !== 'object' || source === null) return undefined;
  const has = (...methods: string[]) =>
    methods.every((name) => typeof Reflect.get(source, name) === 'function');

  if (has('transactionSync') && 'sql' in source) {
    return () => durableObjectClient(source as DurableObjectConnection);
  }
  if (has('prepare', 'getRowsModified', 'export')) {
    return () => sqlJsClient(source as SqlJsConnection);
  }
  const isNodeSqlite = has('createSession') || source.constructor?.name === 'DatabaseSync';
  if (has('prepare') && (isNodeSqlite || (has('transaction') && 'inTransaction' in source))) {
    return () => nativeClient(source as NativeConnection);
  }
}
