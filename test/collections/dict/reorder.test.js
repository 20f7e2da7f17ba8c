import { KeyError, PDict, ValueError } from 'sqlite-collections';
import { describe, expect, test } from 'vitest';
import { open, tempFile, thrownBy } from '../../support/files.js';
import { run } from '../../support/programs.js';
import { range, seeded } from '../../support/random.js';
import { hasReleased, released } from '../../support/released.js';

const filled = (count, options) =>
  open().dict('d', { ...options, defaults: range(count).map((n) => [n, { n }]) });

describe.each([
  ['stored', () => filled(300)],
  ['tracked', () => filled(300, { reads: 'tracked' })],
  ['derived', () => filled(300).copy()],
  ['temporary', () => new PDict(filled(30))],
])('a %s dict', (kind, make) => {
  test('is reordered as an array of its entries is', () => {
    const random = seeded(5);
    const dict = make();
    let model = [...dict];
    const without = (key) => model.filter((entry) => entry[0] !== key);
    const someKey = () => model[random(model.length)][0];
    const insert = (index, key) => {
      dict.insert(index, key, { n: random(9) });
      (model = without(key)).splice(index, 0, [key, dict.get(key)]);
    };
    const steps = [
      () => insert(random(700) - 350, random(600)),
      () => insert(7, 1000 + random(1e6)),
      () => insert(7, someKey()),
      (key = someKey()) => (
        dict.moveToStart(key),
        (model = [[key, dict.get(key)], ...without(key)])
      ),
      (key = someKey()) => (dict.moveToEnd(key), (model = [...without(key), [key, dict.get(key)]])),
      (key = someKey()) => (dict.delete(key), (model = without(key))),
      (key = -random(1e9)) => model.push([key, dict.set(key, { n: 0 }).get(key)]),
    ];
    const rare = [
      () => (dict.reverse(), model.reverse()),
      () => (dict.sort(), model.sort(([a], [b]) => a - b)),
      () => (dict.sort({ reverse: true }), model.sort(([a], [b]) => b - a)),
      () => (dict.sort({ key: ([, { n }]) => n }), model.sort((a, b) => a[1].n - b[1].n)),
      () => [dict, model].forEach((each) => each.sort((a, b) => (a[0] % 3) - (b[0] % 3))),
      () =>
        kind !== 'derived' &&
        thrownBy(() => dict.database.transaction(() => dict.reverse().moveToEnd('missing'))),
    ];
    for (let step = 1; step <= 900; step++) {
      (step % 75 === 0 ? rare[(step / 75) % 6] : steps[random(steps.length)])();
      const index = random(model.length);
      expect([dict.size, dict.at(index)], `step ${step}`).toEqual([model.length, model[index]]);
      if (step % 25 === 0) expect([...dict]).toEqual(model);
    }
    if (kind === 'stored') expect([...open(dict.database.export()).dict('d')]).toEqual(model);
  });

  test('stops a loop that could no longer tell where it was', () => {
    const dict = make();
    expect(() => dict.forEach((_, key) => dict.moveToStart(key))).toThrow(ValueError);
  });

  test('changes nothing if it fails', () => {
    const dict = make();
    const before = [...dict];
    expect(() => dict.moveToEnd('missing')).toThrow(KeyError);
    expect(() => dict.insert(0.5, 'a', 1)).toThrow(RangeError);
    expect(() => dict.sort({ key: ([key]) => (key === 9 ? 'text' : -key) })).toThrow(TypeError);
    expect([...dict]).toEqual(before);
    expect(() => dict.sort(() => dict.delete(3) - 1)).toThrow(ValueError);
  });
});

test.each(['live', 'tracked'])('a %s value stays with its key', (reads) => {
  const dict = filled(50, { reads });
  const [held, overwritten] = [[...dict.values()], dict.get(7)];
  dict.set(7, { n: -7 });
  dict.reverse().insert(3, 'new', { n: 0 });
  dict.moveToStart(20);
  thrownBy(() => dict.database.transaction(() => dict.reverse().moveToEnd('missing')));
  for (const value of [...held, overwritten]) value.n += 100;
  dict.save();
  const stored = dict.database.dict('d');
  expect(range(50).map((n) => stored.get(n).n)).toEqual(
    range(50).map((n) => (n === 7 ? -7 : n + 100)),
  );
});

test('many inserts at one place keep their order, under a unique index too', () => {
  const dict = filled(2000, { reads: 'copy' });
  dict.indexBy('n', { unique: true });
  dict.database.transaction(() =>
    range(3000).forEach((n) => dict.insert(10, -n - 1, { n: -n - 1 })),
  );
  expect([dict.size, ...dict.slice(9, 12).map(([key]) => key)]).toEqual([5000, 9, -3000, -2999]);
});

test.runIf(hasReleased)('the first release reads and extends the new order', async () => {
  const db = open(tempFile());
  const dict = db.dict('d', { defaults: { a: 1, b: 2, c: 3 } });
  dict.moveToStart('c');
  dict.insert(2, 'x', 4);
  const program = `const dict = new (require(args[1]).Database)(args[0]).dict('d').set('z', 5);
    say([...dict.keys(), dict.size, dict.at(2)]);`;
  expect(run(program, [db.location, released('node/index.cjs')])).toBe('c,a,x,b,z,5,x,4');
});

test('a sort and a reverse do not load the dict whole', () => {
  const program = `const dict = new Database(args[0]).dict('d');
    dict.update((function* () { for (let n = 0; n < 2000; n++) yield [n, 'x'.repeat(50_000) + (n % 7)]; })());
    dict.sort((a, b) => a[1].at(-1) - b[1].at(-1)).reverse().moveToStart(0);
    say(dict.slice(0, 3).map(([key]) => key));`;
  expect(run(program, [tempFile()], { flags: ['--max-old-space-size=64'] })).toBe('0,1994,1987');
});
