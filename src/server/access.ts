import { describe } from '../support/describe.js';
import { digest, sameInConstantTime } from '../support/digest.js';

export const isLoopback = (hostname: string): boolean =>
  /^(localhost|127(\.\d{1,3}){3}|\[::1\])$/i.test(hostname);

/** Gives the reason to refuse a request, if there is one. */
export type Guard = (
  request: { headers: Pick<Headers, 'get'>; url: string },
  path: string,
) => string | undefined;

/** The page and the description hold no data, and a browser must load them before it can be given the token. */
export function tokenGuard(token: string): Guard {
  const wanted = digest(token);
  return ({ headers }, path) => {
    if (path === '/' || path === '/api/openapi.json') return undefined;
    const [, given] = /^Bearer +(.+)$/i.exec(headers.get('authorization') ?? '') ?? [];
    if (given === undefined)
      return 'This server needs its token, as "Authorization: Bearer <token>".';
    return sameInConstantTime(digest(given), wanted)
      ? undefined
      : 'The token is not the one that this server was given.';
  };
}

/** Without a token, any web page could otherwise write here, or read by pointing its own name at this machine. */
export const loopbackGuard: Guard = ({ headers, url }) => {
  const host = headers.get('host') ?? new URL(url).host;
  if (!isLoopback(host.replace(/:\d+$/, '')))
    return `This server has no token, so it does not answer to the host ${describe(host)}.`;
  const origin = headers.get('origin');
  if (origin === null || origin.replace(/^https?:\/\//, '') === host) return undefined;
  return `This server has no token, so it does not answer pages of ${describe(origin)}.`;
};
