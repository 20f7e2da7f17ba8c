// Runs in any runtime: run-driver.js <driver> suite <folder>, or <driver> visit <file>.
import process from 'node:process';
import { PCache } from '../../dist/node/cache.js';
import * as main from '../../dist/node/index.js';
import { show } from '../conformance/compare.js';
import { conformance } from '../conformance/suite.js';
import { runAll } from './borrowing.js';
import { CONNECTIONS } from './connections.js';
import { visit } from './visit.js';

const library = { ...main, PCache };
const [driver, task, path] = process.argv.slice(2);
const open = await CONNECTIONS[driver]?.();
let files = 0;

if (task === 'visit') {
  const own = open?.(path);
  const db = new library.Database(own?.connection ?? path);
  console.log(JSON.stringify(show(visit(db))));
  own?.save?.();
  await db.close();
  own?.connection.close();
} else if (task === 'count') {
  const dict = new library.Database(open(path).connection, { busyTimeout: 60_000 }).dict('d');
  for (let i = 0; i < 200; i++) dict.modify('n', (n = 0) => n + dict.getOrInsert(i, 1));
  console.log('null');
} else if (open) {
  const newOwn = () => open(`${path}/${files++}.db`);
  console.log(JSON.stringify(await runAll(library, conformance, newOwn, { numRuns: 12 })));
} else {
  const newPlace = () => {
    const file = `${path}/${files++}.db`;
    const open = () => new library.Database(file, { synchronous: 'off' });
    return { open, reopen: (db) => db.close().then(open) };
  };
  const results = [];
  for (const [name, check] of conformance(library, newPlace, { numRuns: 8 })) {
    results.push(
      await check().then(
        () => 'ok',
        (error) => `${name}: ${error.stack}`,
      ),
    );
  }
  console.log(JSON.stringify(results));
}
