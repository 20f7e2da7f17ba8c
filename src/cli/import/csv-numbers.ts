import { checkExact } from '../lines.js';

export type Decimal = 'point' | 'comma';

const pattern = (mark: string, group: string) =>
  new RegExp(
    `^([-+−]?)(\\d*|[1-9]\\d{0,2}([${group} '’\u00a0\u202f])\\d{3}(?:\\3\\d{3})*)(?:[${mark}](\\d+))?(e[-+]?\\d+)?$`,
    'i',
  );

const PATTERNS = { point: pattern('.', ','), comma: pattern(',', '.') };

/** The number that a cell spells with this decimal mark, if it spells one that can be held. */
export function numberOf(cell: string, decimal: Decimal): number | undefined {
  const [, sign, whole, , fraction, exponent = ''] = PATTERNS[decimal].exec(cell) ?? [];
  if (!whole && !fraction) return undefined;
  const digits = whole.replace(/\D/g, '') + (fraction ? `.${fraction}` : '') + exponent;
  try {
    const number = Number(checkExact(digits));
    if (Number.isFinite(number)) return sign && sign !== '+' ? -number : number;
  } catch {
    // It is a long id, say.
  }
  return undefined;
}
