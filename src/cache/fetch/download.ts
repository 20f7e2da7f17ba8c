import { joinChunks } from '../../support/read-up-to.js';

export function discard(response: Response): void {
  if (typeof response.body?.cancel === 'function') response.body.cancel().catch(() => {});
}

/** WebKit has no byte streams, and there a network body is not one either. */
function byteStream(source: Omit<UnderlyingByteSource, 'type'>): ReadableStream<Uint8Array> {
  try {
    return new ReadableStream({ ...source, type: 'bytes' });
  } catch {
    return new ReadableStream(source as UnderlyingSource<Uint8Array>, { highWaterMark: 0 });
  }
}

/**
 * Passes a body on as it arrives, and collects it meanwhile, whether or not anyone reads. Past the
 * limit it lets go of what it has, and reads only as fast as `stream` is read.
 */
export class Download {
  readonly stream: ReadableStream<Uint8Array>;
  /** The whole body, or `undefined` if it is over the limit. */
  readonly bytes: Promise<Uint8Array | undefined>;
  readonly #source: ReadableStreamDefaultReader<Uint8Array>;
  #sink: ReadableByteStreamController | undefined;
  #collecting = true;
  #stopped = false;

  /** `onCancel` is to end the source if no one else needs it. */
  constructor(source: ReadableStream<Uint8Array>, limit: number, onCancel: () => void) {
    this.#source = source.getReader();
    this.stream = byteStream({
      start: (controller) => void (this.#sink = controller),
      pull: async () => {
        if (this.#collecting) return;
        while ((await this.#pass())?.length === 0);
      },
      cancel: () => {
        this.#sink = undefined;
        onCancel();
      },
    });
    this.bytes = this.#collect(limit);
  }

  /** Ends `stream` after a collected body. That waits for this, so that a body that has been read is stored. */
  end(): void {
    this.#sink?.close();
    this.#sink?.byobRequest?.respond(0);
    this.#sink = undefined;
  }

  fail(reason: unknown): void {
    this.#sink?.error(reason);
    this.#sink = undefined;
  }

  /** For a source that does not heed the request's signal. */
  stop(): void {
    this.#stopped = true;
    this.#source.cancel().catch(() => {});
  }

  async #collect(limit: number): Promise<Uint8Array | undefined> {
    const chunks: Uint8Array[] = [];
    try {
      for (let size = 0; size <= limit;) {
        const chunk = await this.#pass();
        if (!chunk) return this.#stopped ? undefined : joinChunks(chunks, size);
        chunks.push(chunk);
        size += chunk.length;
        // Before the reader can ask for more.
        if (size > limit) this.#collecting = false;
      }
      // A read that began before the limit was passed is not asked for again.
      while ((await this.#pass())?.length === 0);
    } catch (error) {
      this.fail(error);
      throw error;
    }
  }

  /** Moves one chunk. The stream takes over the buffer that it is given, so it gets a copy. */
  async #pass(): Promise<Uint8Array | undefined> {
    const { done, value } = await this.#source.read();
    if (done && !this.#collecting) this.end();
    if (!done && value.length > 0) this.#sink?.enqueue(new Uint8Array(value));
    return value;
  }
}
