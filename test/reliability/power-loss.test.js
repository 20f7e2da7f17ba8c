import fs from 'node:fs';
import { join } from 'node:path';
import { Database } from 'sqlite-collections';
import { expect, test } from 'vitest';
import { tempFolder } from '../support/files.js';
import { range, seeded } from '../support/random.js';
import { afterPowerLoss, record } from './simulated-disk.js';
import { collectionsOf, doStep, newModel, snapshot } from './workload.js';

const STEPS = 90;
const IMAGES = process.env.FULL ? 2000 : 120;

/** Runs the workload once. Its events include `returned` for each step, and `flushed`. */
function recordWorkload(synchronous) {
  const [folder, events] = [tempFolder(), []];
  record(folder, events, () => {
    for (let n = 0; n < STEPS;) {
      const db = new Database(join(folder, 'db'), { synchronous, cacheSize: 100_000 });
      const collections = collectionsOf(db);
      do {
        doStep(n, collections, db);
        events.push({ type: 'returned', steps: ++n });
        if (n % 7 > 0) continue;
        void db.flush();
        events.push({ type: 'flushed', steps: n });
      } while (n % 30 !== 0);
      void db.close();
    }
  });
  return events;
}

function contentsOf(image, folder) {
  for (const name of fs.readdirSync(folder)) fs.rmSync(join(folder, name));
  for (const [name, bytes] of image) fs.writeFileSync(join(folder, name), bytes);
  const db = new Database(join(folder, 'db'), { synchronous: 'off' });
  const checker = new Database(':memory:');
  try {
    const contents = snapshot(collectionsOf(db));
    // An import runs SQLite's integrity check.
    checker.import(db.export());
    return contents;
  } finally {
    void Promise.all([db.close(), checker.close()]);
  }
}

test.each([
  ['normal', 'flushed'],
  ['full', 'returned'],
])("with synchronous '%s', a power loss never corrupts, and keeps what %s", (mode, promise) => {
  const events = recordWorkload(mode);
  const model = newModel();
  const states = [snapshot(model), ...range(STEPS).map((n) => (doStep(n, model), snapshot(model)))];
  const [random, folder] = [seeded(1), tempFolder()];
  // The moments just before a sync, and just after a promise, have the most at stake.
  const tense = range(events.length).filter(
    (i) => events[i].type === 'sync' || events[i - 1]?.steps,
  );

  for (let image = 0; image < IMAGES; image++) {
    const moment =
      image < 10 ? image : random(3) ? tense[random(tense.length)] : random(events.length);
    const past = events.slice(0, moment);
    const stepsAt = (type) => past.findLast((event) => event.type === type)?.steps ?? 0;
    const found = contentsOf(afterPowerLoss(past, random), folder);
    const allowed = states.slice(stepsAt(promise), stepsAt('returned') + 2);
    expect(allowed.includes(found), `the contents at event ${moment}`).toBe(true);
  }
});
