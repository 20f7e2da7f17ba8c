import { toBytes } from '../support/digest.js';

const CHUNK_SIZE = 64 * 1024;

/** The headers are made anew each time, since a server may add to the object that it is given. */
export function jsonResponse(
  body: BodyInit,
  status = 200,
  headers?: Record<string, string>,
): Response {
  return new Response(body, {
    status,
    headers: { 'content-type': 'application/json', ...headers },
  });
}

/**
 * A JSON array or object. One that fills more than a chunk is streamed, with a line for each chunk,
 * so that a client can read it as it comes. A failure in the first chunk still gets its status.
 */
export async function jsonStream<T>(
  brackets: '[]' | '{}',
  items: Iterable<T> | AsyncIterable<T>,
  write: (item: T) => string,
): Promise<Response> {
  async function* lines(): AsyncGenerator<string, string> {
    let [line, separator] = [brackets[0], ''];
    for await (const item of items) {
      if (line.length >= CHUNK_SIZE) {
        yield `${line},\n`;
        [line, separator] = ['', ''];
      }
      line += separator + write(item);
      separator = ',';
    }
    return line + brackets[1];
  }
  const source = lines();
  const first = await source.next();
  if (first.done) return jsonResponse(first.value);
  const body = new ReadableStream<Uint8Array>({
    start: (controller) => controller.enqueue(toBytes(first.value)),
    async pull(controller) {
      const { done, value } = await source.next();
      controller.enqueue(toBytes(value));
      if (done) controller.close();
    },
    cancel: async () => void (await source.return('')),
  });
  return jsonResponse(body);
}

export const jsonArray = <T>(
  items: Iterable<T> | AsyncIterable<T>,
  map: (item: T) => unknown = (item) => item,
): Promise<Response> => jsonStream('[]', items, (item) => JSON.stringify(map(item)));
