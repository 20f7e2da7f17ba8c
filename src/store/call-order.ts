// Requests can overtake each other, so a call is held back until those that it could disturb are done.
import { StorageError } from '../support/errors.js';
import { settlesWithin } from '../support/timers.js';
import { familyOf, type Backend } from './backend.js';
import { WRITES, type CallName, type ListName } from './namespace/operations.js';

interface Claim {
  /** What it touches: a family, in that a namespace, and so on down to a key or an entry. */
  scope: unknown[];
  /** Calls of one such kind leave the same data in any order. Without one, it waits for all. */
  kind: string | undefined;
  /** False if it gave up waiting, so that what it stood in for may still be under way. */
  done: Promise<boolean>;
}

const READ = 'read';
const COMMUTING = ['sets.increment', 'sets.pop'];

const only = <T>(items: unknown): T | undefined =>
  (items as T[]).length === 1 ? (items as T[])[0] : undefined;

/** The part of its namespace that an operation keeps to, up to the first step that is `undefined`. */
function partOf(name: CallName | ListName, [first, second]: unknown[]): unknown[] {
  switch (name) {
    case 'objects.store':
      return [only<unknown[]>(first)?.[0]];
    case 'objects.get':
    case 'objects.entries':
    case 'objects.delete':
      return [only(first)];
    case 'sets.add':
      return [first, only<unknown[]>(second)?.[0]];
    case 'sets.weight':
    case 'sets.timestamp':
    case 'sets.delete':
    case 'sets.increment':
      return [first, second];
    case 'sets.deleteMany':
    case 'sets.deleteRange':
    case 'sets.pop':
    case 'sets.range':
    case 'sets.size':
      return [first];
    case 'events.add':
      return [only<{ timestampMillis: number }>(first)?.timestampMillis];
    default:
      return [];
  }
}

const covers = (wide: unknown[], narrow: unknown[]) => wide.every((step, i) => step === narrow[i]);

/**
 * Makes calls take effect in the order in which they were made. One that has waited `maxWait`
 * milliseconds for earlier ones fails without being sent.
 */
export function inCallOrder(backend: Backend, maxWait: number): Backend {
  const claims = new Set<Claim>();

  async function take<R>(scope: unknown[], kind: Claim['kind'], send: () => Promise<R>) {
    const earlier = [...claims].filter(
      (other) =>
        (kind === undefined || kind !== other.kind) &&
        (covers(scope, other.scope) || covers(other.scope, scope)),
    );
    let release!: (wasSent: boolean) => void;
    const claim = { scope, kind, done: new Promise<boolean>((resolve) => (release = resolve)) };
    claims.add(claim);
    // Whoever would wait for these now waits for this one, which keeps a long line short.
    if (kind === undefined)
      for (const other of earlier) if (covers(scope, other.scope)) claims.delete(other);
    let isClear = earlier.length === 0;
    try {
      if ((isClear ||= await areDone(earlier))) return await send();
      // A Worker's request that is cancelled never ends its calls, and must not hold others up for good.
      for (const other of earlier) claims.delete(other);
      throw new StorageError(
        'IO',
        `This call was not sent, since earlier ones on the same data took over ${maxWait} ms.`,
      );
    } finally {
      claims.delete(claim);
      release(isClear);
    }
  }

  async function areDone(these: Claim[]): Promise<boolean> {
    const all = Promise.all(these.map(({ done }) => done));
    return (await settlesWithin(all, maxWait)) && !(await all).includes(false);
  }

  function operate<R>(
    name: CallName | ListName,
    namespace: string,
    args: unknown[],
    send: () => Promise<R>,
  ): Promise<R> {
    const part = partOf(name, args).filter((step) => step !== undefined);
    const kind = COMMUTING.includes(name) ? name : WRITES.has(name) ? undefined : READ;
    return take([familyOf(name), namespace, ...part], kind, send);
  }

  return {
    create: (family, namespace) =>
      take([family, namespace], undefined, () => backend.create(family, namespace)),
    drop: (family, namespace) =>
      take([family, namespace], undefined, () => backend.drop(family, namespace)),
    namespaces: (family) => take([family], READ, () => backend.namespaces(family)),
    call: (name, namespace, ...args) =>
      operate(name, namespace, args, () => backend.call(name, namespace, ...args)),
    async *list(name, namespace, ...args) {
      const pages = backend.list(name, namespace, ...args)[Symbol.asyncIterator]();
      try {
        // Only the first page holds others back, since its reader may wait for them.
        let page = await operate(name, namespace, args, () => pages.next());
        for (; !page.done; page = await pages.next()) yield page.value;
      } finally {
        await pages.return?.();
      }
    },
    close: () => areDone([...claims]).then(() => backend.close()),
    unordered: backend,
  };
}
