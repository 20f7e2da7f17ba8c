// A POST may be answered with the resource itself, which then serves later GETs. RFC 9110, 9.3.3.
import { Arguments, Call } from './call.js';
import { Directives } from './http-syntax.js';
import { hidesAnything } from './request-record.js';
import type { Settings } from './settings.js';

/**
 * The GET that the response to a POST answers too, if any. The body of the POST is not in that key,
 * so there must be no sign that the response is for one user.
 */
export function getAnsweredBy(
  args: Arguments,
  response: Response,
  settings: Settings,
): Call | undefined {
  const { status, redirected, headers } = response;
  const location = headers.get('content-location');
  if (args.method !== 'POST' || status !== 200 || redirected || location === null) return undefined;
  const own = new Directives(headers.get('cache-control'));
  if (!own.has('max-age') && !headers.has('expires')) return undefined;
  if (own.has('private') || headers.has('set-cookie')) return undefined;
  try {
    if (new URL(location, args.url).href !== args.url) return undefined;
    const request = new Request(args.input, args.init);
    const post = new Call(args, request, args.bodyNow(request), settings);
    return hidesAnything(post.record.body) ? undefined : post.as('GET');
  } catch {
    // The body has been sent, and cannot be searched for credentials.
  }
}
