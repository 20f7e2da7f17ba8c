import { same } from '../conformance/compare.js';

const SAMPLES = [1, 1.5, 2 ** 40, 2 ** 60, '1', '\ufeffé😀', 'a\0b', '\ud800', 1n, null, undefined];
const ALL = [
  ...SAMPLES,
  new Uint8Array(0),
  Uint8Array.of(0, 255),
  { at: new Date(1), list: [NaN] },
];

/** Checks what earlier visitors stored, adds the same again, and returns the number of visits. */
export function visit(db) {
  const [list, set, dict] = [db.list('l'), db.set('s'), db.dict('d')];
  const visits = list.length / ALL.length;
  same(list, Array(visits).fill(ALL).flat());
  if (visits > 0) same([[...set], dict.getMany(ALL)], [ALL, ALL]);
  list.extend(ALL);
  set.update(ALL);
  dict.update(ALL.map((each) => [each, each]));
  same([set.size, dict.size], [ALL.length, ALL.length]);
  return visits + 1;
}
