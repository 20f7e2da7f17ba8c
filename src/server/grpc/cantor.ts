// What Cantor's three services have in common.
import type { Family } from '../../store/family.js';
import { command, type Method } from './method.js';

export const NAMESPACE = { namespace: [1, 'string'] } as const;

/** On the wire a map is a list of these, and as a list it keeps its order. */
export const entryOf = <T extends 'string' | 'double' | 'int64'>(type: T) =>
  ({ key: [1, 'string'], value: [2, type] }) as const;

/** The methods of a family by their paths, with the two that every family has. */
export function cantorService(family: Family, methods: Record<string, Method>): [string, Method][] {
  const service = `com.salesforce.cantor.grpc.${family}.${family[0].toUpperCase()}${family.slice(1)}Service`;
  return Object.entries({
    create: command(NAMESPACE, (store, { namespace }) => store[family].create(namespace)),
    drop: command(NAMESPACE, (store, { namespace }) => store[family].drop(namespace)),
    ...methods,
  }).map(([name, method]) => [`/${service}/${name}`, method]);
}

export function pageOf({ start, count }: { start: number; count: number }) {
  if (start < 0) throw new RangeError(`The start cannot be negative, and is ${start}.`);
  if (count >= 0) return { start, count };
  if (count === -1 && start === 0) return { start, count: Infinity };
  throw new RangeError(
    `The count must be 0 or more, or -1 for all with a start of 0, not ${count} with a start of ${start}.`,
  );
}
