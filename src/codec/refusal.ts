import { CodecError, messageOf, StorageError } from '../support/errors.js';
import { MAX_DEPTH } from '../support/limits.js';

export type Path = (string | number)[];

/** The error for the part of a value at `path`. */
export function refusal(subject: string, path: Path, problem: string, cause?: unknown): CodecError {
  const steps = path.map((step) =>
    typeof step === 'string' && /^[a-z_$][\w$]*$/i.test(step)
      ? `.${step}`
      : `[${JSON.stringify(step)}]`,
  );
  const options = cause === undefined ? { path: [...path] } : { path: [...path], cause };
  return new CodecError(`Cannot store ${subject}${steps.join('')}: ${problem}`, options);
}

/** Why a function, a symbol or an instance of an unknown class is refused. */
export function whyUnknown(value: unknown): string {
  if (typeof value === 'function') return 'it is a function. Store data only.';
  if (typeof value === 'symbol') {
    return 'it is a symbol. Register it with registerSymbol() on a SuperJSON instance, and pass that as the superjson option.';
  }
  const name = (Object.getPrototypeOf(value) as object | null)?.constructor?.name || 'a class';
  const advice =
    name === 'Promise'
      ? 'Await it first.'
      : name === 'Timeout' || name === 'Immediate'
        ? 'Keep timers outside of stored values.'
        : `Pass the option classes: [${name === 'a class' ? '…' : name}], or use registerClass() or registerCustom() on a SuperJSON instance and pass that as the superjson option.`;
  return `it is an instance of ${name}, which would not come back as one. ${advice}`;
}

/** Gives an error from a getter, a Proxy or a transformer the path at which it arose. */
export function asRefusal(subject: string, path: Path, error: unknown): Error {
  if (error instanceof CodecError || error instanceof StorageError) return error;
  if (error instanceof RangeError && /string length/i.test(error.message)) {
    return new StorageError('TOO_BIG', `The ${subject} is too large to store. Store it in parts.`);
  }
  return refusal(subject, path, `reading it failed (${messageOf(error)}).`, error);
}

export function checkSize(subject: string, size: number, limit: number): void {
  if (size <= limit) return;
  throw new StorageError(
    'TOO_BIG',
    `The ${subject} takes more than the limit of ${limit / 2 ** 20} MiB when stored. Store it in parts.`,
  );
}

export function checkDepth(subject: string, depth: number): void {
  if (depth < MAX_DEPTH) return;
  throw new StorageError(
    'TOO_BIG',
    `The ${subject} is nested deeper than the limit of ${MAX_DEPTH} levels. Flatten it.`,
  );
}
