export type DateOrder = 'dmy' | 'mdy';

const MONTHS =
  'january february march april may june july august september october november december'.split(
    ' ',
  );
const TIME = /^(.*?)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d:?\d\d))?$/s;

const monthOf = (word: string) =>
  MONTHS.findIndex((name) => name.startsWith(word.toLowerCase())) + 1;

/** The year, month and day. */
function partsOf(text: string, order: DateOrder): (string | number)[] {
  let found;
  if ((found = /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)$/.exec(text))) return found.slice(1);
  if ((found = /^(\d\d?)[ -]([a-z]{3,})\.?[ -](\d{4})$/i.exec(text)))
    return [found[3], monthOf(found[2]), found[1]];
  if ((found = /^([a-z]{3,})\.? (\d\d?),? (\d{4})$/i.exec(text)))
    return [found[3], monthOf(found[1]), found[2]];
  if (!(found = /^(\d\d?)[-/.](\d\d?)[-/.](\d{4})$/.exec(text))) return [];
  return order === 'dmy' ? [found[3], found[2], found[1]] : [found[3], found[1], found[2]];
}

/** The time that a cell spells in this order, if any. A day starts at midnight UTC. */
export function timeOf(cell: string, order: DateOrder): number | undefined {
  const [, date, time = '00:00', zone = 'Z'] = TIME.exec(cell)!;
  const parts = partsOf(date, order);
  const day = parts.map((part) => String(part).padStart(2, '0')).join('-');
  // Date would turn 30 February into a day of March.
  if (new Date(`${day}T00:00Z`).getUTCDate() !== Number(parts[2])) return undefined;
  const result = Date.parse(`${day}T${time}${zone}`);
  return Number.isNaN(result) ? undefined : result;
}
