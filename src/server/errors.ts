import { ERROR_HEADER, errorType } from '../store/wire.js';
import { messageOf } from '../support/errors.js';
import { jsonResponse } from './json-stream.js';

export function errorResponse(
  status: number,
  error: unknown,
  message = messageOf(error),
): Response {
  const headers = {
    [ERROR_HEADER]: errorType(error),
    ...(status === 401 && { 'www-authenticate': 'Bearer' }),
  };
  return jsonResponse(JSON.stringify({ message }), status, headers);
}

const STATUSES: Record<string, number> = {
  TypeError: 400,
  RangeError: 400,
  KeyError: 400,
  TOO_BIG: 413,
};

/** The message of a failure of our own names files, so only `onError` gets it. */
export const hiddenFailure = (type: string): string =>
  `The store failed (${type}). The server's log has the cause.`;

export function responseTo(error: unknown, onError: (error: unknown) => void): Response {
  const type = errorType(error);
  if (STATUSES[type]) return errorResponse(STATUSES[type], error);
  onError(error);
  return errorResponse(500, error, hiddenFailure(type));
}
