const MONTHS = 'janfebmaraprmayjunjulaugsepoctnovdec';
const TIME = String.raw`(?<time>\d\d:\d\d:\d\d)`;
const DATE_FORMS = [
  String.raw`[a-z]{3}, (?<day>\d\d) (?<month>[a-z]{3}) (?<year>\d{4}) ${TIME} gmt`,
  String.raw`[a-z]{6,9}, (?<day>\d\d)-(?<month>[a-z]{3})-(?<year>\d\d) ${TIME} gmt`,
  String.raw`[a-z]{3} (?<month>[a-z]{3}) (?<day>[ \d]\d) ${TIME} (?<year>\d{4})`,
].map((form) => new RegExp(`^${form}$`));

/** Takes the three legal forms, in any letter case, and no other: `Date.parse` would take `0`. */
export function httpDate(field: string | null): number | undefined {
  const text = field?.toLowerCase() ?? '';
  const parts = DATE_FORMS.map((form) => form.exec(text)?.groups).find(Boolean);
  if (!parts) return undefined;
  const [month, day] = [MONTHS.indexOf(parts.month) / 3, Number(parts.day)];
  const [hour, minute, second] = parts.time.split(':').map(Number);
  let year = Number(parts.year);
  // Two digits mean the latest such year that is at most 50 years ahead.
  const latest = new Date().getUTCFullYear() + 50;
  if (parts.year.length === 2) year = latest - ((latest - year) % 100);
  const midnight = new Date(Date.UTC(year, month, day));
  const isReal = midnight.getUTCMonth() === month && hour < 24 && minute < 60 && second <= 60;
  return isReal ? midnight.getTime() + ((hour * 60 + minute) * 60 + second) * 1000 : undefined;
}
