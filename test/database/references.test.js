import { Database, persistent, PList } from 'sqlite-collections';
import { expect, test } from 'vitest';
import { codeOf, open, tempFile } from '../support/files.js';
import { run } from '../support/programs.js';

test('a reference outlasts a rename, a restart and an export, and a push does not rewrite its holder', async () => {
  const db = new Database(tempFile());
  const [blogs, entries] = [db.dict('blogs'), new PList(['a'], { connection: db, persist: true })];
  blogs.set('mine', { entries: entries.reference(), copy: entries });
  const { revision } = blogs;
  db.follow(blogs.get('mine').entries).push('b');
  entries.rename('entries');
  expect([[...entries], blogs.get('mine').copy, blogs.revision]).toEqual([
    ['a', 'b'],
    ['a'],
    revision,
  ]);
  const copy = open(db.export());
  await db.close();
  const program = `const db = new Database(args[0]); say(db.follow(db.dict('blogs').get('mine').entries))`;
  expect(run(program, [db.location])).toBe('a,b');
  expect([...copy.follow(copy.dict('blogs').get('mine').entries)]).toEqual(['a', 'b']);
});

test.each(['list', 'set', 'dict', 'sortedSet', 'timeSeries'])(
  'that of a %s is an error once it is dropped, whatever takes its name, and in another database',
  (kind) => {
    const db = open();
    const collection = db[kind]('t');
    const reference = collection.reference();
    expect(db.follow(reference)).toBeInstanceOf(collection.constructor);
    expect(codeOf(() => open().follow(reference))).toBe('CLOSED');
    collection.drop();
    db[kind]('t');
    expect(() => db.follow(reference)).toThrow(
      `The ${kind} that this reference stands for has been dropped`,
    );
  },
);

test('it can be kept in a tracked object, and followed with options', () => {
  const db = open();
  const blog = persistent({}, db, 'blog');
  blog.entries = db.list('entries', { defaults: [{ likes: 0 }] }).reference();
  db.follow(blog.entries, { reads: 'tracked' })[0].likes++;
  db.save();
  expect(db.list('entries')[0]).toEqual({ likes: 1 });
});

test('a temporary collection has one, and what is derived or no reference is refused', () => {
  const list = new PList([1]);
  expect([...list.database.follow(list.reference())]).toEqual([1]);
  expect(() => list.copy().reference()).toThrow('derived');
  for (const wrong of [undefined, [1], list, { collectionId: '1', kind: 'list' }])
    expect(() => list.database.follow(wrong)).toThrow('needs the result of reference()');
});
