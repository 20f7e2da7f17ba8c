/** Why storage failed. Later releases may add codes. */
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

/** The database could not do what was asked. `code` says why, and `cause` holds any system error. */
export class StorageError extends Error {
  override readonly name = 'StorageError';

  constructor(
    readonly code: StorageErrorCode,
    message: string,
    options?: { cause?: unknown },
  ) {
    super(message, options);
  }
}

/** A value or key cannot be stored, or a stored one cannot be read back. */
export class CodecError extends Error {
  override readonly name = 'CodecError';

  /** The properties and indexes that lead from the value to the part at fault. */
  readonly path: readonly (string | number)[];

  constructor(message: string, options?: { cause?: unknown; path?: readonly (string | number)[] }) {
    super(message, options);
    this.path = options?.path ?? [];
  }
}

/** A key or member that had to be there is not, as in Python. */
export class KeyError extends Error {
  override readonly name = 'KeyError';
}

/** An argument has the right type but an unusable value, as in Python. */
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
