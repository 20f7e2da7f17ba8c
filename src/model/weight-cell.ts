import type { Cell } from './cell.js';

/** A bigint only where no number holds it exactly. It then fits in 64 bits. */
export type Weight = number | bigint;

/** Such an integer goes to SQLite and back as its digits, since not every driver can bind or read one. */
export type WeightCell = number | string;

export const cellOfWeight = (weight: Weight): WeightCell =>
  typeof weight === 'bigint' ? String(weight) : weight;

export function weightOfCell(cell: Cell): Weight {
  if (typeof cell !== 'string') return cell as number;
  const exact = BigInt(cell);
  return BigInt(Number(exact)) === exact ? Number(exact) : exact;
}

export function compareWeights(a: WeightCell, b: WeightCell): number {
  const [left, right] = [weightOfCell(a), weightOfCell(b)];
  return left < right ? -1 : Number(left > right);
}

/** The sum turns digits into an integer, and leaves a number as it is. */
export const WEIGHT_IN = '? + 0';
export const WEIGHT_OUT =
  "CASE WHEN typeof(weight) = 'integer' AND weight NOT BETWEEN -9007199254740992 AND 9007199254740992 " +
  'THEN CAST(weight AS TEXT) ELSE weight END';
