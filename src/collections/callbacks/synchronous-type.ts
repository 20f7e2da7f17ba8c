/** Makes a function that returns a promise or a generator a type error. Generic code still fits. */
export type Synchronous<R> = (unknown extends R
  ? { check: unknown }
  : [
        Extract<
          R,
          | PromiseLike<unknown>
          | Generator<unknown, unknown, never>
          | AsyncGenerator<unknown, unknown, never>
        >,
      ] extends [never]
    ? { check: unknown }
    : { check: 'This function must be synchronous.' })['check'];
