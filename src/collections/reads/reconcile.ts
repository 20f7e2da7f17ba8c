import { toCanonical } from '../../codec/canonical.js';
import { ifStorable } from '../../codec/codec.js';
import { kindOf } from '../../codec/kind-of.js';
import { setField, type Fields } from '../../codec/parts.js';
import { registryOf } from '../../codec/registry.js';
import { viewedBytes } from '../../support/bytes.js';
import { MAX_VALUE_SIZE } from '../../support/limits.js';

/** Which parts of a value may be changed in place, and what goes in for the others. */
export interface Parts {
  /** The object to change so that `node` equals `to`, if there is one. */
  editable(node: unknown, to: object): object | undefined;
  /** What stands for `to`. `done` has what stands for those met so far. */
  adopt(
    to: object,
    done: Map<unknown, object>,
    update: (node: unknown, to: unknown) => unknown,
  ): unknown;
}

/**
 * Makes a value equal to `fresh`, in place, so that references to it and to its parts stay good.
 * Returns false if that cannot be done, as when the two are of different kinds.
 */
export function reconcile(root: unknown, fresh: unknown, parts: Parts): boolean {
  const done = new Map<unknown, object>();
  const used = new Set<unknown>();

  function update(node: unknown, to: unknown): unknown {
    if (typeof to !== 'object' || to === null) return to;
    if (done.has(to)) return done.get(to);
    const raw = used.has(node) ? undefined : parts.editable(node, to);
    const kind = kindOf(to);
    if (!raw || kindOf(raw) !== kind) return parts.adopt(to, done, update);
    used.add(node);
    done.set(to, node as object);
    if (kind === 'Date') Date.prototype.setTime.call(raw, (to as Date).getTime());
    else if (kind === 'binary') viewedBytes(raw).set(viewedBytes(to));
    else if (kind === 'Set') updateSet(raw as Set<unknown>, [...(to as Set<unknown>)]);
    else if (kind === 'Map')
      updateMap(raw as Map<unknown, unknown>, [...(to as Map<unknown, unknown>)]);
    else if (kind === 'Array') updateArray(raw as unknown[], to as unknown[]);
    else updateFields(raw, { ...raw }, to);
    return node;
  }

  function updateFields(raw: object, old: object, to: object): void {
    const oldOf = (key: string) => (Object.hasOwn(old, key) ? (old as Fields)[key] : undefined);
    setFields(
      raw,
      Object.entries(to).map(([key, value]) => [key, update(oldOf(key), value)]),
    );
  }

  function updateArray(raw: unknown[], to: unknown[]): void {
    const old = raw === to ? raw : pairUp([...raw], to);
    raw.length = to.length;
    updateFields(raw, old, to);
  }

  function updateSet(raw: Set<unknown>, to: unknown[]): void {
    const old = pairUp([...raw], to);
    Set.prototype.clear.call(raw);
    to.forEach((member, i) => Set.prototype.add.call(raw, update(old[i], member)));
  }

  function updateMap(raw: Map<unknown, unknown>, to: [unknown, unknown][]): void {
    const old = new Map(raw);
    Map.prototype.clear.call(raw);
    for (const [key, value] of to) {
      Map.prototype.set.call(raw, update(undefined, key), update(old.get(key), value));
    }
  }

  return update(root, fresh) === root;
}

/** Gives an object exactly these properties, in this order. Those that are right already stay as they are. */
export function setFields(target: object, entries: [string, unknown][]): void {
  const fields = target as Fields;
  const wanted = new Set(entries.map(([key]) => key));
  for (const key of Object.keys(target)) if (!wanted.has(key)) delete fields[key];
  for (const [key, value] of entries) {
    const own = Object.getOwnPropertyDescriptor(target, key);
    if (!own) setField(target, key, value);
    else if (!Object.is(fields[key], value)) Reflect.set(target, key, value);
  }
  if (Object.keys(target).every((key, i) => key === entries[i][0])) return;
  for (const [key] of entries) {
    const descriptor = Object.getOwnPropertyDescriptor(target, key)!;
    if (Reflect.deleteProperty(target, key)) Object.defineProperty(target, key, descriptor);
  }
}

/** A text that is the same for equal values. */
export function structureOf(value: unknown): string | undefined {
  const options = { limit: MAX_VALUE_SIZE, cycles: true, instances: true };
  return ifStorable(() => toCanonical(value, registryOf(undefined), options));
}

/**
 * For each fresh item, the old one that it continues: an equal one, or else the one at its index
 * if the length is the same. Any other guess could send a later change to a neighbour.
 */
function pairUp(old: unknown[], fresh: unknown[]): unknown[] {
  const isObject = (item: unknown) => Object(item) === item;

  const unmatched = new Set(old.filter(isObject));
  const byStructure = new Map<unknown, unknown[]>();
  for (const item of [...unmatched].reverse()) {
    const text = structureOf(item);
    if (!byStructure.get(text)?.push(item)) byStructure.set(text, [item]);
  }
  const pairs = fresh.map((item) =>
    isObject(item) ? byStructure.get(structureOf(item))?.pop() : undefined,
  );
  for (const item of pairs) unmatched.delete(item);
  if (old.length !== fresh.length) return pairs;
  return pairs.map((item, i) => item ?? (unmatched.has(old[i]) ? old[i] : undefined));
}
