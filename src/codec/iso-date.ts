// V8's own conversions take longer than all the rest of a record. These give the same for the years 1970 to 9999.

const DAY = 86_400_000;
const END = Date.UTC(10_000, 0);
const [DASH, T, COLON, DOT, Z] = Array.from('-T:.Z', (char) => char.charCodeAt(0));
const FORM =
  /^\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])T([01]\d|2[0-3]):[0-5]\d:[0-5]\d\.\d{3}Z$/;

// The calendar repeats every 400 years. Counted from March, a year ends with its leap day.
const ERA_DAYS = 146_097;
const DAYS_TO_1970 = 719_468;

export function toIso(time: number): string {
  if (!(time >= 0 && time < END)) return new Date(time).toISOString();
  const days = Math.floor(time / DAY);
  const era = ((days + DAYS_TO_1970) / ERA_DAYS) | 0;
  const inEra = days + DAYS_TO_1970 - era * ERA_DAYS;
  const years =
    ((inEra - ((inEra / 1460) | 0) + ((inEra / 36_524) | 0) - ((inEra / 146_096) | 0)) / 365) | 0;
  const inYear = inEra - daysIn(years);
  const months = ((5 * inYear + 2) / 153) | 0;
  const month = ((months + 2) % 12) + 1;
  const year = era * 400 + years + (month <= 2 ? 1 : 0);
  const ms = (time - days * DAY) | 0;
  const day = inYear - daysInMonths(months) + 1;
  const [hour, minute, second] = [ms / 3_600_000, (ms / 60_000) % 60, (ms / 1000) % 60];
  // One call makes one flat string, where a template would make a chain of pieces.
  // prettier-ignore
  return String.fromCharCode(
    digit(year / 1000), digit(year / 100), digit(year / 10), digit(year), DASH,
    digit(month / 10), digit(month), DASH, digit(day / 10), digit(day), T,
    digit(hour / 10), digit(hour), COLON, digit(minute / 10), digit(minute), COLON,
    digit(second / 10), digit(second), DOT, digit(ms / 100), digit(ms / 10), digit(ms), Z,
  );
}

export function fromIso(text: unknown): Date {
  if (typeof text !== 'string' || !FORM.test(text) || text < '1970')
    return new Date(text as string);
  const month = pairAt(text, 5);
  const years = pairAt(text, 0) * 100 + pairAt(text, 2) - (month <= 2 ? 1 : 0);
  const days = daysIn(years) + daysInMonths((month + 9) % 12) + pairAt(text, 8) - 1 - DAYS_TO_1970;
  const seconds = (pairAt(text, 11) * 60 + pairAt(text, 14)) * 60 + pairAt(text, 17);
  return new Date(days * DAY + seconds * 1000 + pairAt(text, 20) * 10 + text.charCodeAt(22) - 48);
}

const daysIn = (years: number) =>
  365 * years + (years >> 2) - ((years / 100) | 0) + ((years / 400) | 0);
const daysInMonths = (months: number) => ((153 * months + 2) / 5) | 0;
const digit = (number: number) => 48 + ((number | 0) % 10);
const pairAt = (text: string, at: number) =>
  (text.charCodeAt(at) - 48) * 10 + text.charCodeAt(at + 1) - 48;
