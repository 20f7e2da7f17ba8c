// Random programs that keep references, edit them, move them, roll back and reopen, on tracked
// collections and on the built-ins at once. Objects on the two sides are paired by their `id`.
import { Database, persistent } from 'sqlite-collections';
import { expect, test } from 'vitest';
import { tempFile } from '../../support/files.js';
import { range, seeded } from '../../support/random.js';

const RUNS = Number(process.env.RUNS ?? 60);
const SEED = Number(process.env.SEED ?? 1);

const EDITS = [
  (o, n) => (o.n = n),
  (o, n) => o.tags.push(n),
  (o) => o.tags.shift(),
  (o, n) => (o.tags = [n]),
  (o, n) => (o.inner.deep ??= new Map()).set(n % 3, { n }),
  (o) => delete o.inner.deep,
  (o, n) => o.inner.when.setTime(n),
  (o, n) => (o.inner.seen ??= new Set()).add(n % 4),
  (o, n) => ((o.bytes ??= new Uint8Array(3))[n % 3] = n),
];

/** Each gets one side, an object of that side, and two numbers. */
const STEPS = [
  ({ a }, o) => a.push(o),
  ({ a }, o) => a.unshift(o, 7),
  ({ b }, o) => b.push(o),
  ({ a }) => a.pop(),
  ({ a, b }) => a.length > 0 && b.push(a.shift()),
  ({ a }, o, i, j) => a.splice(i % 5, j % 3, o),
  ({ a }, o, i) => (a[i % (a.length + 1)] = o),
  ({ a }, _, i) => a[i % 6],
  ({ b }, _, i) => b.at(-i % 3),
  ({ a }, _, i, j) => {
    [i, j] = [i % a.length, j % a.length];
    if (a.length > 0) [a[i], a[j]] = [a[j], a[i]];
  },
  ({ a }) => a.sort((x, y) => (x.n ?? x) - (y.n ?? y)).length,
  ({ a }) => a.reverse().length,
  ({ a }, o, i) => a.fill(o, i % 5, (i % 5) + 2).length,
  ({ a }, _, i, j) => a.copyWithin(i % 4, j % 4, 5).length,
  ({ b }, _, i) => (b.length = Math.min(b.length, i % 6)),
  ({ a }, o, i) => [a.indexOf(o), a.lastIndexOf(o), a.includes(o, i % 4)],
  ({ a }) => [...a],
  ({ a, b }) => (b.extend ? b.extend(a.getSlice({ stop: 2 })) : void b.push(...a.slice(0, 2))),
  ({ a }, o) => (a.plus ? [...a.plus([o])] : [...a, o]),
  ({ a }, o) =>
    void (a.setSlice ? a.setSlice({ start: 1, stop: 2 }, [o, o]) : a.splice(1, 1, o, o)),
  ({ map }, o, i) => map.set(i % 5, o).size,
  ({ map }, _, i) => map.set(i % 5, i).size,
  ({ map }, _, i) => map.get(i % 5),
  ({ map }, _, i) => map.delete(i % 5),
  ({ map }) => [...map.values()],
  ({ map }, o, i) => void (map.update ? map.update([[i % 5, o]]) : map.set(i % 5, o)),
  ({ map }) => [...(map.copy?.() ?? map).values()],
  ({ map }, _, i) => i % 5 === 0 && map.clear(),
  ({ set }, o) => set.add(o).size,
  ({ set }, o) => set.delete(o),
  ({ set }, o) => set.has(o),
  ({ set }) => [...set],
  ({ set }, o) => [...(set.isProperSubsetOf ? set.union([o]) : new Set([...set, o]))],
  ({ set }, o) => void (set.update ? set.update(new Set([o])) : set.add(o)),
  ({ object }, o, i) => (object[`k${i % 4}`] = o),
  ({ object }, _, i) => object[`k${i % 4}`],
  ({ object }, _, i) => delete object[`k${i % 4}`],
];

const INITIAL = () => ({ a: [], b: [], map: new Map(), set: new Set(), object: {} });
const contentsOf = ({ a, b, map, set, object }) => [
  [...a],
  [...b],
  [...map],
  [...set],
  Object.entries(object),
];
const objectsIn = (value) =>
  Array.isArray(value) ? value.flatMap(objectsIn) : value?.id === undefined ? [] : [value];

function openAll(db) {
  return Object.fromEntries(
    Object.entries(INITIAL()).map(([name, x]) => [name, persistent(x, db, name)]),
  );
}

/** What a second connection finds, which is only what was stored. */
function stored(bytes) {
  const db = new Database(bytes);
  const contents = contentsOf(openAll(db));
  db.close();
  return contents;
}

test.each(range(RUNS).map((run) => SEED + run))('seed %i', async (seed) => {
  const random = seeded(seed);
  const file = tempFile();
  let db = new Database(file);
  let ours = openAll(db);
  // All of the model is in one object, so that a clone of it keeps what is shared.
  let model = { ...INITIAL(), kept: [] };
  let kept = [];
  let lastId = 0;

  function pair(mine, theirs) {
    expect(mine).toEqual(theirs);
    const twins = objectsIn(theirs);
    objectsIn(mine).forEach((object, i) => {
      expect(kept.indexOf(object)).toBe(model.kept.indexOf(twins[i]));
      if (!kept.includes(object))
        [kept, model.kept] = [
          [...kept, object],
          [...model.kept, twins[i]],
        ];
    });
  }

  function step(depth) {
    if (kept.length === 0 || random(8) === 0) {
      const made = { id: ++lastId, n: random(100), tags: [], inner: { when: new Date(0) } };
      pair(made, structuredClone(made));
    }
    const [k, i, j] = [random(kept.length), random(100), random(100)];
    const choice = random(20);
    if (choice < 7) {
      const edit = EDITS[random(EDITS.length)];
      for (const object of [kept[k], model.kept[k]]) edit(object, i);
    } else if (choice === 7 && depth < 2) {
      transaction(depth);
    } else if (choice === 8) {
      db.save();
    } else {
      const run = STEPS[random(STEPS.length)];
      pair(run(ours, kept[k], i, j), run(model, model.kept[k], i, j));
    }
  }

  function transaction(depth) {
    // A rollback is about the objects that are in a collection, so the others are forgotten.
    const [before, keptBefore] = [structuredClone(model), kept];
    const fails = random(2) === 0;
    try {
      db.transaction(() => {
        for (let n = random(8); n >= 0; n--) step(depth + 1);
        if (fails) throw 'undo';
      });
    } catch (error) {
      if (error !== 'undo') throw error;
      const inside = new Set(objectsIn(contentsOf(before)));
      const known = new Map(before.kept.map((twin, k) => [twin, keptBefore[k]]));
      model = { ...before, kept: before.kept.filter((twin) => inside.has(twin)) };
      kept = model.kept.map((twin) => known.get(twin));
      expect(kept).toEqual(model.kept);
    }
  }

  for (let round = 0; round < 3; round++) {
    for (let n = 0; n < 70; n++) {
      step(0);
      if (random(25) === 0) await new Promise(setImmediate);
      if (random(25) === 0) expect(stored(db.export())).toEqual(contentsOf(model));
    }
    await db.close();
    ours = openAll((db = new Database(file)));
    // A restart gives each row an object of its own, which would equal another. Fresh ids tell them apart.
    const [a, b, map, set, object] = contentsOf(model).map((rows) =>
      rows.map((row) => structuredClone(row)),
    );
    model = {
      a,
      b,
      map: new Map(map),
      set: new Set(set),
      object: Object.fromEntries(object),
      kept: [],
    };
    kept = [];
    expect(contentsOf(ours)).toEqual(contentsOf(model));
    for (const side of [ours, model])
      objectsIn(contentsOf(side)).forEach((o, i) => (o.id = lastId + 1 + i));
    lastId += 1000;
    if (random(2) === 0) db.release();
  }
  await db.close();
});
