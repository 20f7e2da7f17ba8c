// When a response in one language suits a request whose `Accept-Language` is spelt another way.
import { namesIn } from './http-syntax.js';
import { varyHash, type ResponseRecord } from './response-record.js';

const FIELD = 'accept-language';

const PREFERENCE = /^([a-z\d-]+|\*)(?:;q=(0(?:\.\d{0,3})?|1(?:\.0{0,3})?))?$/;

type Preference = [language: string, weight: number];

/** The most wanted first. A field that cannot be read has none. */
function preferencesIn(field: string): Preference[] {
  const matches = namesIn(field.replace(/\s*;\s*/g, ';')).map((item) => PREFERENCE.exec(item));
  if (matches.includes(null)) return [];
  return matches
    .map((match): Preference => [match![1], Number(match![2] ?? 1)])
    .sort(([, a], [, b]) => b - a);
}

/** Whether an entry that was fetched for other languages, but otherwise alike, may answer a request. */
export function suitsLanguages(
  { vary, request, headers }: ResponseRecord,
  asked: Headers,
): boolean {
  const [before, now] = [request.headers[FIELD], asked.get(FIELD)];
  if (!vary?.names.includes(FIELD) || !before || !now) return false;
  const asBefore = new Headers(asked);
  asBefore.set(FIELD, before);
  const wanted = preferencesIn(now);
  if (wanted.length === 0 || varyHash(vary.names, asBefore) !== vary.hash) return false;

  const given = headers.find(([name]) => name === 'content-language')?.[1].toLowerCase();
  if (given === wanted[0][0] && wanted[0][1] > 0) return true;
  // Many origins take the first of equal weights, so one that names its language is held to that.
  const spelt = (list: Preference[]) => String(given ? list : list.map(String).sort());
  return spelt(wanted) === spelt(preferencesIn(before));
}
