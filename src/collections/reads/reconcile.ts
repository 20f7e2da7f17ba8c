import { toCanonical } from '../../codec/canonical.js';
import { ifStorable } from '../../codec/codec.js';
import { kindOf } from '../../codec/kind-of.js';
import { setField, type Fields } from '../../codec/parts.js';
import { registryOf } from '../../codec/registry.js';
import { MAX_VALUE_SIZE } from '../../limits.js';
import { guard, rawOf, type Owner } from './guard.js';

/**
 * Makes a guarded value equal to `fresh`, in place, so that references to it and to its parts
 * stay good. Returns false if the two are of different kinds.
 */
export function reconcile(root: unknown, fresh: unknown, owner: Owner): boolean {
  const done = new Map<unknown, object>();
  const used = new Set<unknown>();

  function update(node: unknown, to: unknown): unknown {
    if (typeof to !== 'object' || to === null) return to;
    if (done.has(to)) return done.get(to);
    const raw = rawOf(node, owner);
    if (!raw || used.has(node) || kindOf(raw) !== kindOf(to)) return guard(to, owner, done);
    used.add(node);
    done.set(to, node as object);
    if (raw instanceof Date) Date.prototype.setTime.call(raw, (to as Date).getTime());
    else if (raw instanceof Set) updateSet(raw, to as Set<unknown>);
    else if (raw instanceof Map) updateMap(raw, to as Map<unknown, unknown>);
    else if (Array.isArray(raw)) updateArray(raw, to as unknown[]);
    else updateFields(raw as Fields, { ...raw }, to as Fields);
    return node;
  }

  function updateFields(raw: Fields, old: Fields, to: Fields): void {
    for (const key of Object.keys(raw)) delete raw[key];
    for (const key of Object.keys(to)) setField(raw, key, update(old[key], to[key]));
  }

  function updateArray(raw: unknown[], to: unknown[]): void {
    const old = pairUp([...raw], to);
    raw.length = to.length;
    updateFields(raw as never, old as never, to as never);
  }

  function updateSet(raw: Set<unknown>, to: Set<unknown>): void {
    const old = pairUp([...raw], [...to]);
    Set.prototype.clear.call(raw);
    [...to].forEach((member, i) => Set.prototype.add.call(raw, update(old[i], member)));
  }

  function updateMap(raw: Map<unknown, unknown>, to: Map<unknown, unknown>): void {
    const old = new Map(raw);
    Map.prototype.clear.call(raw);
    for (const [key, value] of to) {
      Map.prototype.set.call(raw, update(undefined, key), update(old.get(key), value));
    }
  }

  return update(root, fresh) === root;
}

/**
 * For each fresh item, the old one that it continues: an equal one, or else the one at its index
 * if the length is the same. Any other guess could send a later change to a neighbour.
 */
function pairUp(old: unknown[], fresh: unknown[]): unknown[] {
  const options = { limit: MAX_VALUE_SIZE, cycles: true, instances: true };
  const structure = (item: unknown) =>
    ifStorable(() => toCanonical(item, registryOf(undefined), options));
  const isObject = (item: unknown) => Object(item) === item;

  const unmatched = new Set(old.filter(isObject));
  const byStructure = new Map<unknown, unknown[]>();
  for (const item of [...unmatched].reverse()) {
    const text = structure(item);
    if (!byStructure.get(text)?.push(item)) byStructure.set(text, [item]);
  }
  const pairs = fresh.map((item) =>
    isObject(item) ? byStructure.get(structure(item))?.pop() : undefined,
  );
  for (const item of pairs) unmatched.delete(item);
  if (old.length !== fresh.length) return pairs;
  return pairs.map((item, i) => item ?? (unmatched.has(old[i]) ? old[i] : undefined));
}
