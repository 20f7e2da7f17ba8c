import type { Results } from './api/namespaces.js';

/** `pages` is called each time the results are iterated, and once however often they are awaited. */
export function resultsOf<T>(pages: () => AsyncIterable<T[]>): Results<T> {
  let all: Promise<T[]> | undefined;
  async function collect(): Promise<T[]> {
    const items: T[] = [];
    for await (const page of pages()) for (const item of page) items.push(item);
    return items;
  }
  const promise = () => (all ??= collect());
  return {
    then: (onResult, onError) => promise().then(onResult, onError),
    catch: (onError) => promise().catch(onError),
    finally: (onEnd) => promise().finally(onEnd),
    async *[Symbol.asyncIterator]() {
      for await (const page of pages()) yield* page;
    },
    [Symbol.toStringTag]: 'Results',
  };
}
