// What every database must pass, on any storage and in any runtime.
import fc from 'fast-check';
import { outcome, same } from './compare.js';
import { dictSteps, setSteps } from './keyed-steps.js';
import { listSteps } from './list-steps.js';
import { orderedScenarios } from './ordered-scenarios.js';
import { scenarios } from './scenarios.js';

const KINDS = {
  list: {
    steps: listSteps,
    empty: () => [],
    copy: (model) => [...model],
    // A list has no holes.
    settle: (model) => Array.from(model).forEach((item, i) => (model[i] = item)),
  },
  set: { steps: setSteps, empty: () => new Set(), copy: (model) => new Set(model) },
  dict: { steps: dictSteps, empty: () => new Map(), copy: (model) => new Map(model) },
};

function programOf(steps) {
  const few = (item) => fc.array(item, { maxLength: 5 });
  const transaction = (item) => fc.record({ commit: fc.boolean(), body: few(item) });
  return fc.array(
    fc.oneof(
      { weight: 30, arbitrary: steps },
      { weight: 3, arbitrary: transaction(fc.oneof(steps, steps, transaction(steps))) },
      { weight: 6, arbitrary: fc.constant('next') },
      { weight: 1, arbitrary: fc.constant('reopen') },
    ),
    { minLength: 40, maxLength: 100, size: 'max' },
  );
}

/** Runs a program on a collection and on its built-in, and compares them after every step. */
async function check(kind, derived, place, program) {
  const { empty, copy, settle } = KINDS[kind];
  let db = await place.open();
  const openCollection = () => (derived ? db[kind]('a').copy() : db[kind]('a'));
  let collection = openCollection();
  let model = empty();
  let iterators;

  function apply(step) {
    if (step === 'next') {
      iterators ??= [collection.entries(), model.entries()];
      const [ours, theirs] = iterators.map((iterator) => iterator.next());
      same(ours, theirs, 'an iterator that was left open');
      if (theirs.done) iterators = undefined;
    } else if (step.body) {
      const before = copy(model);
      const rollback = new Error('roll back');
      try {
        db.transaction(() => {
          step.body.forEach(apply);
          if (!step.commit) throw rollback;
        });
      } catch (error) {
        if (error !== rollback) throw error;
        if (!derived) [model, iterators] = [before, undefined];
      }
    } else {
      same(
        outcome(() => step.act(collection)),
        outcome(() => step.actOnModel(model)),
        `${step}`,
      );
      settle?.(model);
    }
    same(collection, model, `the contents after ${fc.stringify(step)}`);
    same(collection.size ?? collection.length, model.size ?? model.length, 'the size');
  }

  try {
    for (const step of program) {
      if (step !== 'reopen') apply(step);
      else if (!derived) {
        db = await place.reopen(db);
        [collection, iterators] = [openCollection(), undefined];
      }
    }
    same(collection.equals(model), true, 'equals()');
  } finally {
    await db.close();
  }
}

/**
 * The tests, as `[name, async function]`. `library` is the main entry with `PCache`.
 * `newPlace()` gives `{ open(), reopen(db) }` for an empty
 * database; both may be async.
 */
export function conformance(library, newPlace, { numRuns = 25, seed = 1 } = {}) {
  const properties = Object.keys(KINDS).flatMap((kind) =>
    [false, true].map((derived) => [
      `a ${derived ? 'derived' : 'stored'} ${kind} agrees with its model over random programs`,
      () =>
        fc.assert(
          fc.asyncProperty(programOf(KINDS[kind].steps), (program) =>
            check(kind, derived, newPlace(), program),
          ),
          { numRuns, seed, includeErrorInReport: true, endOnFailure: true },
        ),
    ]),
  );
  const examples = Object.entries({ ...scenarios, ...orderedScenarios }).map(([name, scenario]) => [
    name,
    async () => {
      const place = newPlace();
      const context = { ...library, db: await place.open() };
      context.reopen = async () => (context.db = await place.reopen(context.db));
      try {
        await scenario(context);
      } finally {
        await context.db.close();
      }
    },
  ]);
  return [...properties, ...examples];
}
