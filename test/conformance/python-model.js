// Python's rules for lists, on plain arrays. python-model.test.js holds them against python3.

const error = (name) => Object.assign(new Error(name), { name });
const equal = (a, b) => a === b || Object.is(a, b);

export function indexesOf(length, { start, stop, step = 1 }) {
  if (step === 0) throw error('ValueError');
  const forwards = step > 0;
  const place = (bound) => {
    if (bound < 0) bound += length;
    if (bound < 0) return forwards ? 0 : -1;
    return bound < length ? bound : forwards ? length : length - 1;
  };
  const from = start === undefined ? (forwards ? 0 : length - 1) : place(start);
  const to = stop === undefined ? (forwards ? length : -1) : place(stop);
  const indexes = [];
  for (let i = from; forwards ? i < to : i > to; i += step) indexes.push(i);
  return { from, indexes };
}

function checked(list, index) {
  if (index < -list.length || index >= list.length) throw error('RangeError');
  return index < 0 ? index + list.length : index;
}

export const python = {
  getSlice: (list, slice) => indexesOf(list.length, slice).indexes.map((i) => list[i]),
  setSlice(list, slice, items) {
    const { from, indexes } = indexesOf(list.length, slice);
    if ((slice.step ?? 1) === 1) return void list.splice(from, indexes.length, ...items);
    if (items.length !== indexes.length) throw error('ValueError');
    indexes.forEach((index, i) => (list[index] = items[i]));
  },
  deleteSlice(list, slice) {
    const { indexes } = indexesOf(list.length, slice);
    for (const index of indexes.sort((a, b) => b - a)) list.splice(index, 1);
  },
  insert: (list, index, item) => void list.splice(index, 0, item),
  setAt: (list, index, item) => void (list[checked(list, index)] = item),
  pop: (list, index) => list.splice(checked(list, index), 1)[0],
  index(list, item, start = 0, stop = list.length) {
    const { indexes } = indexesOf(list.length, { start, stop });
    const found = indexes.find((i) => equal(list[i], item));
    if (found === undefined) throw error('ValueError');
    return found;
  },
  remove: (list, item) => void list.splice(python.index(list, item), 1),
  count: (list, item) => list.filter((each) => equal(each, item)).length,
  repeat: (list, times) => Array.from({ length: times }, () => list).flat(),
  sort(list, key, reverse) {
    // By index, since `sort` would put undefined last without asking.
    const [items, keys] = [[...list], list.map((item) => key(item))];
    const order = [...list.keys()].sort((a, b) => (keys[a] - keys[b]) * (reverse ? -1 : 1));
    order.forEach((from, to) => (list[to] = items[from]));
  },
};
