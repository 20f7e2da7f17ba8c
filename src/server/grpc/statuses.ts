import type { status } from '@grpc/grpc-js';
import { Unsendable } from '../../store/grpc/protobuf.js';
import { errorType } from '../../store/wire.js';
import { messageOf } from '../../support/errors.js';
import { hiddenFailure } from '../errors.js';

export interface Failure {
  status: keyof typeof status;
  /** The class or code, so that our client can throw the same. */
  type: string;
  message: string;
}

/** For a method that Cantor declares and does not have. */
export class NotImplemented extends Error {}

const REFUSALS: Record<string, Failure['status']> = {
  TypeError: 'INVALID_ARGUMENT',
  RangeError: 'INVALID_ARGUMENT',
  KeyError: 'NOT_FOUND',
  TOO_BIG: 'RESOURCE_EXHAUSTED',
};

/** UNAVAILABLE invites a retry, so it is only for failures that leave a call undone. */
const FAULTS: Record<string, Failure['status']> = { LOCKED: 'UNAVAILABLE', CLOSED: 'UNAVAILABLE' };

export function failureOf(error: unknown, onError: (error: unknown) => void): Failure {
  const [type, message] = [errorType(error), messageOf(error)];
  if (error instanceof NotImplemented)
    return { status: 'UNIMPLEMENTED', type: 'UNSUPPORTED', message };
  if (error instanceof Unsendable) return { status: 'FAILED_PRECONDITION', type, message };
  if (REFUSALS[type]) return { status: REFUSALS[type], type, message };
  onError(error);
  return { status: FAULTS[type] ?? 'INTERNAL', type, message: hiddenFailure(type) };
}
