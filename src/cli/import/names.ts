import { describe } from '../../support/describe.js';

export const MOST_LISTED = 20;

export const listed = (names: string[]): string =>
  names.slice(0, MOST_LISTED).map(describe).join(', ') + (names.length > MOST_LISTED ? ', …' : '');

const folded = (name: string) => name.normalize().toLowerCase();

/** The name that the user means: the same, or the only one that differs just in case. */
export function findName(wanted: string, names: string[]): string | undefined {
  if (names.includes(wanted)) return wanted;
  const alike = names.filter((name) => folded(name) === folded(wanted));
  return alike.length === 1 ? alike[0] : undefined;
}
