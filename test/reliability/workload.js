// A sequence of steps of every kind, each one atomic, and the same steps on built-ins.
import { range, seeded } from '../support/random.js';

export const collectionsOf = (db) => ({ list: db.list('l'), set: db.set('s'), dict: db.dict('d') });
export const newModel = () => ({ list: [], set: new Set(), dict: new Map() });
export const snapshot = ({ list, set, dict }) => JSON.stringify([[...list], [...set], [...dict]]);

/** Does step `n`. Without `db`, the collections are the model's. */
export function doStep(n, collections, db) {
  const { list, set, dict } = collections;
  const random = seeded(n + 1);
  const text = () => `${random(1000)}:${n}`.padEnd(random(3) ? 10 : 3000, '.');
  const together = (target) => {
    target.list.splice(random(target.list.length + 1), random(3), text(), text());
    target.dict.set(random(60), text());
    target.set.add(random(300));
  };
  const steps = [
    () => list.push(text()),
    () => list.shift(),
    () => list.splice(random(list.length + 1), list.length > 300 ? 250 : 0, ...range(40).map(text)),
    () => list.sort(),
    () => list.reverse(),
    () => dict.set(random(60), text()),
    () => dict.set('large', text().repeat(random(30))),
    () => dict.delete(random(60)),
    () => set.add(random(300)),
    () => set.size > 100 && set.clear(),
    () => (db ? db.transaction(() => together(collections)) : together(collections)),
    () => random(3) || db?.vacuum(),
    () => {
      if (random(3)) return;
      if (!db) return together(collections);
      const copy = new db.constructor(db.export());
      try {
        together(collectionsOf(copy));
        db.import(copy.export());
      } finally {
        void copy.close();
      }
    },
  ];
  random(1);
  steps[random(steps.length)]();
}
