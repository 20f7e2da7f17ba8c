// Counts the words in a folder of text files. Stop it at any moment, even with kill -9, and the
// next run carries on with the files that are left.
//
//   node examples/word-count.js [folder] [database]
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Database } from 'sqlite-collections';

const [folder = 'src', location = 'word-count.db'] = process.argv.slice(2);

const db = new Database(location);
const counts = db.dict('counts');
const done = db.set('done');

const files = readdirSync(folder, { recursive: true })
  .map((name) => resolve(join(folder, name)))
  .filter((path) => /\.(md|txt|ts)$/.test(path) && statSync(path).isFile());
const left = files.filter((path) => !done.has(path));

for (const path of left) {
  const text = readFileSync(path, 'utf8').toLowerCase();
  // A file's words and the note that it is done are stored together, or not at all.
  db.transaction(() => {
    for (const [word] of text.matchAll(/\p{L}{2,}/gu)) counts.set(word, counts.get(word, 0) + 1);
    done.add(path);
  });
}

console.log(`Read ${left.length} files; ${files.length - left.length} were counted before.`);
console.log(`${counts.size} different words. The most common:`);
const ranking = db.list('ranking');
ranking.setSlice({}, counts);
ranking.sort({ key: ([, count]) => count, reverse: true });
for (const [word, count] of ranking.slice(0, 5))
  console.log(`${String(count).padStart(8)} ${word}`);
