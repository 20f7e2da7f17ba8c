import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { python } from './python-model.js';
import { pythonIndex, slice } from './values.js';

const PROGRAM = `
import json, sys, operator as op
cut = lambda s: slice(s.get('start'), s.get('stop'), s.get('step'))
methods = {
  'getSlice': lambda l, s: l[cut(s)],
  'setSlice': lambda l, s, items: op.setitem(l, cut(s), items),
  'deleteSlice': lambda l, s: op.delitem(l, cut(s)),
  'setAt': op.setitem,
  'repeat': op.mul,
  'sort': lambda l, reverse: l.sort(key=lambda x: x % 3, reverse=reverse),
}
def run(name, items, args):
  try:
    return [(methods.get(name) or getattr(list, name))(items, *args), items]
  except (IndexError, ValueError) as error:
    return ['RangeError' if isinstance(error, IndexError) else 'ValueError', items]
json.dump([run(*case) for case in json.load(sys.stdin)], sys.stdout)
`;

const item = fc.nat(6);
const items = fc.array(item, { maxLength: 9 });
const ARGUMENTS = {
  getSlice: [slice],
  setSlice: [slice, fc.array(item, { maxLength: 3 })],
  deleteSlice: [slice],
  insert: [pythonIndex, item],
  setAt: [pythonIndex, item],
  pop: [pythonIndex],
  index: [item, pythonIndex, pythonIndex],
  remove: [item],
  count: [item],
  repeat: [fc.integer({ min: -2, max: 3 })],
  sort: [fc.boolean()],
};

function onModel([name, start, args]) {
  const list = [...start];
  try {
    return [python[name](list, ...(name === 'sort' ? [(x) => x % 3] : []), ...args) ?? null, list];
  } catch (error) {
    return [error.name, list];
  }
}

const hasPython = spawnSync('python3', ['--version']).status === 0;

test.runIf(hasPython || process.env.CI)('the model of Python agrees with python3', () => {
  const cases = Object.entries(ARGUMENTS).flatMap(([name, args]) =>
    fc.sample(fc.tuple(fc.constant(name), items, fc.tuple(...args)), { numRuns: 2000, seed: 1 }),
  );
  const { stdout } = spawnSync('python3', ['-c', PROGRAM], { input: JSON.stringify(cases) });
  expect(cases.map(onModel)).toEqual(JSON.parse(stdout));
  expect(Object.keys(ARGUMENTS)).toEqual(expect.arrayContaining(Object.keys(python)));
});
