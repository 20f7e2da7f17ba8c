import fc from 'fast-check';

// Each object is here once, so that a built-in's identity and our equality by value agree.
const POOL = [
  ...[0, -0, 1, 2, 3, -1, 1.5, 2 ** 40, NaN, Infinity, 1n, true, false, null, undefined],
  ...['', '1', 'a', 'b', 'a.b', '~', 'null', '\0', '\ud800', '\ufeffé😀'],
  ...[{}, { a: 1, b: [2] }, [], [1, [2]], new Date(5), new Set([1]), Uint8Array.of(1, 0)],
];

export const value = fc.constantFrom(...POOL);
export const values = fc.array(value, { maxLength: 6 });

const smallInteger = fc.integer({ min: -12, max: 12 });

/** What people pass, by design or by accident, where a built-in takes an index. */
export const oddIndex = fc.oneof(
  { weight: 4, arbitrary: smallInteger },
  fc.constantFrom(undefined, null, NaN, Infinity, -Infinity, 1.9, -1.9, -0, '2', 'x', true, 1n),
  fc.constantFrom([2], { valueOf: () => 1 }),
);

export const pythonIndex = smallInteger;
export const slice = fc.record(
  { start: smallInteger, stop: smallInteger, step: fc.integer({ min: -4, max: 4 }) },
  { requiredKeys: [] },
);

/** The arguments of a call, some of the last of them left out. */
export function someOf(...parameters) {
  return fc
    .tuple(fc.tuple(...parameters), fc.nat(parameters.length + 2))
    .map(([args, count]) => args.slice(0, count));
}

/** One step of a run: a label, and what it does to a collection and to its model. */
export function step(name, args, act, actOnModel = act) {
  return args.map((given) => ({
    act: (collection) => act(collection, ...given),
    actOnModel: (model) => actOnModel(model, ...given),
    toString: () => `${name}(${fc.stringify(given).slice(1, -1)})`,
  }));
}

/** A step that calls a method, and where the built-in lacks it, `model` on the built-in. */
export function call(name, args, model) {
  const act = (target, ...given) => {
    const result = target[name](...given);
    return result === target ? 'this' : result;
  };
  return step(name, args, act, model);
}
