// Counts the words in a folder of text files. Stop it at any moment, even with kill -9, and the
// next run carries on with the files that are left.
//
//   node examples/word-count.js [folder] [database]
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { persistent } from 'sqlite-collections';

const [folder = 'src', location = 'word-count.db'] = process.argv.slice(2);

const words = persistent(new Map(), location, 'words'); // was: new Map()
const read = persistent(new Set(), location, 'read'); // was: new Set()

const files = readdirSync(folder, { recursive: true })
  .map((name) => resolve(join(folder, name)))
  .filter((path) => /\.(md|txt|ts)$/.test(path) && statSync(path).isFile());
const left = files.filter((path) => !read.has(path));

for (const path of left) {
  const text = readFileSync(path, 'utf8').toLowerCase();
  // A file's words and the note that it is read are stored together, or not at all.
  words.database.transaction(() => {
    for (const [word] of text.matchAll(/\p{L}{2,}/gu)) {
      if (!words.has(word)) words.set(word, { count: 0, firstIn: path });
      words.get(word).count++;
    }
    read.add(path);
  });
}

console.log(`Read ${left.length} files; ${files.length - left.length} were counted before.`);
console.log(`${words.size} different words. The most common:`);
const ranking = [...words].sort(([, a], [, b]) => b.count - a.count);
for (const [word, { count }] of ranking.slice(0, 5))
  console.log(`${String(count).padStart(8)} ${word}`);
