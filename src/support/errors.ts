/**
 * The code of a {@link StorageError} says why storage failed. Later releases may add codes.
 *
 * - `LOCKED`: someone else kept the database for all of `busyTimeout`.
 * - `CLOSED`: the handle was closed, or the collection was disposed of or dropped.
 * - `READ_ONLY`: the database is open with `readOnly`, or may not be written.
 * - `NOT_A_DATABASE`: the file is something else.
 * - `CORRUPT`: the file is damaged or cut off.
 * - `NEWER_FORMAT`: a later release wrote it, or a program with more migration steps.
 * - `MISMATCH`: the table is of another kind, serializer or program, or its name is taken.
 * - `FULL`: there is no room on the disk.
 * - `TOO_BIG`: something is past a size limit, or memory ran out.
 * - `UNSUPPORTED`: it cannot be done in this runtime or on this database.
 * - `IO`: something else failed, such as opening a file that may not be read.
 */
export type StorageErrorCode =
  | 'LOCKED'
  | 'CLOSED'
  | 'READ_ONLY'
  | 'NOT_A_DATABASE'
  | 'CORRUPT'
  | 'NEWER_FORMAT'
  | 'MISMATCH'
  | 'FULL'
  | 'TOO_BIG'
  | 'UNSUPPORTED'
  | 'IO';

/**
 * A `StorageError` means that the database could not do what was asked. Its `code` says why, and
 * its `cause` holds the system's error, if there was one.
 *
 * @example
 * ```ts
 * try {
 *   new Database('app.db').list('jobs').push('resize');
 * } catch (error) {
 *   if (error instanceof StorageError && error.code === 'FULL') console.log('The disk is full.');
 * }
 * ```
 */
export class StorageError extends Error {
  override readonly name = 'StorageError';

  /**
   * Makes a storage error, as a test of your own error handling might.
   *
   * @param code The reason why storage failed.
   * @example
   * ```ts
   * const error = new StorageError('FULL', 'The disk is full.');
   * error.code; // => 'FULL'
   * ```
   */
  constructor(
    readonly code: StorageErrorCode,
    message: string,
    options?: { cause?: unknown },
  ) {
    super(message, options);
  }
}

/**
 * A `CodecError` means that a value or a key cannot be stored, or that a stored one cannot be read
 * back.
 *
 * @example
 * ```ts
 * try {
 *   new PList().push({ onClick: () => {} });
 * } catch (error) {
 *   (error as CodecError).path; // => [ 'onClick' ]
 * }
 * ```
 */
export class CodecError extends Error {
  override readonly name = 'CodecError';

  /** The properties and indexes that lead from the value to the part at fault. */
  readonly path: readonly (string | number)[];

  /**
   * Makes a codec error, as a test of your own error handling might.
   *
   * @param options Its `path` leads to the part at fault, and is empty by default.
   * @example
   * ```ts
   * const error = new CodecError('A function cannot be stored.', { path: ['onClick'] });
   * error.path; // => [ 'onClick' ]
   * ```
   */
  constructor(message: string, options?: { cause?: unknown; path?: readonly (string | number)[] }) {
    super(message, options);
    this.path = options?.path ?? [];
  }
}

/**
 * A `KeyError` means, as in Python, that a key or a member that had to be there is not.
 *
 * @example
 * ```ts
 * try {
 *   new PDict().pop('tea');
 * } catch (error) {
 *   error instanceof KeyError; // => true
 * }
 * ```
 */
export class KeyError extends Error {
  override readonly name = 'KeyError';
}

/**
 * A `ValueError` means, as in Python, that an argument has the right type but an unusable value.
 *
 * @example
 * ```ts
 * try {
 *   new PList([1, 2]).remove(3);
 * } catch (error) {
 *   error instanceof ValueError; // => true
 * }
 * ```
 */
export class ValueError extends Error {
  override readonly name = 'ValueError';
}

/** @internal */
export function messageOf(error: unknown): string {
  return String((error as Error | undefined)?.message ?? error);
}

/** @internal Surfaces an error that has no caller to receive it, as an event listener's does. */
export function reportUncaught(error: unknown): void {
  setTimeout(() => {
    throw error;
  });
}

/** @internal */
export function isDamage(error: unknown): boolean {
  return error instanceof StorageError && ['CORRUPT', 'NOT_A_DATABASE'].includes(error.code);
}
