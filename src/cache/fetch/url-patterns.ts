import { badOption, isRecord } from '../../support/check-options.js';
import { describe } from '../../support/describe.js';
import { matchesGlob } from '../../support/glob.js';
import { checkDuration, type Duration } from '../duration.js';
import type { CachedFetchSettings } from './api/options.js';

type Patterns = CachedFetchSettings['urlsExpireAfter'];

const SCHEME = /^[a-z*][a-z\d+.*-]*:\/\//i;

/** The host, the port and the rest. */
const GLOB = /^(\[[^\]/]+\]|[^\s/:?#@[]+)(?::([\d*]+))?([/?].*)?$/;

const listOf = (patterns: Patterns) =>
  (isRecord(patterns) ? Object.entries(patterns) : (patterns ?? [])) as Iterable<
    [string | RegExp, Duration]
  >;

export function checkPatterns(value: unknown, name: string): void {
  const isList = value instanceof Map || (Array.isArray(value) && value.every(Array.isArray));
  if (!isList && !isRecord(value)) {
    throw new TypeError(
      badOption(name, 'an object, a Map or pairs of patterns and durations', value),
    );
  }
  for (const [pattern, duration] of listOf(value as Patterns)) {
    const isGlob = typeof pattern === 'string' && GLOB.test(pattern.replace(SCHEME, ''));
    if (!isGlob && !(pattern instanceof RegExp)) {
      throw new TypeError(
        `The pattern ${describe(pattern)} in ${name} must be a RegExp, or a glob that starts with a host, such as '*.example.com/api' or '*/api'.`,
      );
    }
    checkDuration(duration, `${name}[${describe(String(pattern))}]`);
  }
}

/** The duration of the first pattern that matches. */
export function durationFor(patterns: Patterns, href: string): Duration | undefined {
  for (const [pattern, duration] of listOf(patterns)) if (matches(pattern, href)) return duration;
}

function matches(pattern: string | RegExp, href: string): boolean {
  // `search` ignores the position that a global RegExp remembers.
  if (typeof pattern !== 'string')
    return [href, href.replace(SCHEME, '')].some((text) => text.search(pattern) >= 0);
  const url = new URL(href);
  const [, host = '', port = '*', rest = ''] = GLOB.exec(pattern.replace(SCHEME, '')) ?? [];
  // Spelt as a URL spells them: the host in lower case or Punycode, and the rest escaped.
  const hostGlob =
    /^[ -~]*$/.test(host) || !URL.canParse(`http://${host}`)
      ? host.toLowerCase()
      : new URL(`http://${host}`).hostname;
  const restGlob = rest.replace(/^\?/, '/?').replace(/[^!-~]+/gu, encodeURIComponent);
  return (
    matchesGlob(hostGlob, url.hostname) &&
    matchesGlob(port, url.port || (url.protocol === 'https:' ? '443' : '80')) &&
    matchesGlob(`${restGlob}*`, url.pathname + url.search)
  );
}
