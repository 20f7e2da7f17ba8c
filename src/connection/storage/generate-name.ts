import { randomToken } from '../../support/random.js';
import type { Kind } from '../../tables/kinds.js';

export function generateName(kind: Kind): string {
  return `${kind}_${randomToken()}`;
}
