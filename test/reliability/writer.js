// Does the workload from a given step on, until it is killed. Prints each step that has returned.
import { writeSync } from 'node:fs';
import { Database } from 'sqlite-collections';
import { collectionsOf, doStep } from './workload.js';

const [file, first] = process.argv.slice(2);
void new Database(':memory:').list('warm').push(1);
writeSync(1, 'opening\n');
for (let n = Number(first); ;) {
  // A small cache makes transactions spill.
  const db = new Database(file, { cacheSize: 100_000 });
  const collections = collectionsOf(db);
  do {
    doStep(n, collections, db);
    writeSync(1, `${n++}\n`);
  } while (n % 150 !== 0);
  void db.close();
}
