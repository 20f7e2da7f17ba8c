import { warnOnce } from './warn.js';

/** For an option that is named but has no value, as one from an unset environment variable is. */
export function warnOfUnset(owner: string, options: unknown, name: string, effect: string): void {
  const given = Object(options) as Record<string, unknown>;
  if (!(name in given) || given[name] !== undefined) return;
  warnOnce(
    `The option ${name} of ${owner} is undefined, so ${effect}. If that is meant, leave it out.`,
  );
}
