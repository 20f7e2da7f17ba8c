import { randomToken } from '../random.js';
import type { Kind } from '../tables/table.js';

export function generateName(kind: Kind): string {
  return `${kind}_${randomToken()}`;
}
