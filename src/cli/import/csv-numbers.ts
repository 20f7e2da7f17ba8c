import { checkExact } from '../lines.js';

export type Decimal = 'point' | 'comma';

const pattern = (mark: string, group: string) =>
  new RegExp(
    `^([-+]?)(\\d*|[1-9]\\d{0,2}([${group} '’])\\d{3}(?:\\3\\d{3})*)(?:[${mark}](\\d+))?(e[-+]?\\d+)?$`,
    'i',
  );

const PATTERNS = { point: pattern('.', ','), comma: pattern(',', '.') };

/** Without a currency sign, wide digits and no-break spaces, and with any minus in front. */
const plain = (cell: string) =>
  cell
    .replace(/[\uff01-\uff5e\s]/g, (wide) => wide.normalize('NFKC'))
    .replace('−', '-')
    .replace(/ ?\p{Sc} ?/u, (sign, at: number, text: string) =>
      /\d/.test(text.slice(0, at)) && /\d/.test(text.slice(at)) ? sign : '',
    )
    .replace(/^\((.*)\)$|^(.*)-$/, '-$1$2');

/** The number that a cell spells with this decimal mark, if it spells one that can be held. */
export function numberOf(cell: string, decimal: Decimal): number | undefined {
  const [, sign, whole, , fraction, exponent = ''] = PATTERNS[decimal].exec(plain(cell)) ?? [];
  if (!whole && !fraction) return undefined;
  const digits = whole.replace(/\D/g, '') + (fraction ? `.${fraction}` : '') + exponent;
  try {
    const number = Number(checkExact(digits));
    if (Number.isFinite(number)) return sign === '-' ? -number : number;
  } catch {
    // It is a long id, say.
  }
  return undefined;
}
