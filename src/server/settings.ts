// What serving over HTTP and over gRPC have in common.
import type { Store } from '../store/api/store.js';
import { checkToken } from '../store/checks.js';
import {
  aFunction,
  checkOptions,
  wholeNumber,
  type OptionCheck,
} from '../support/check-options.js';
import { describe } from '../support/describe.js';
import { warnOfUnset } from '../support/warn-of-unset.js';
import { loopbackGuard, tokenGuard } from './access.js';
import type { HandlerOptions } from './handler-options.js';

/** How long requests that are under way get to finish. */
export const GRACE_MS = 3000;

const CHECKS = { token: checkToken, maxBodyBytes: wholeNumber, onError: aFunction };

export function readSettings<O extends HandlerOptions>(
  owner: string,
  store: Store<number | bigint>,
  options: O | undefined,
  moreChecks?: Record<string, OptionCheck>,
) {
  if (typeof store?.objects?.create !== 'function')
    throw new TypeError(
      `${owner} needs a store, not ${describe(store)}. Await openStore() for one.`,
    );
  const checked = checkOptions<O>(owner, options, { ...CHECKS, ...moreChecks });
  warnOfUnset(owner, options, 'token', 'any request for a loopback host is answered');
  const { token, maxBodyBytes = 32 * 1024 * 1024, onError = console.error } = checked;
  const guard = token === undefined ? loopbackGuard : tokenGuard(token);
  return { ...checked, maxBodyBytes, onError, guard };
}
