import { kindOf } from '../../codec/kind-of.js';
import { viewedBytes } from '../../support/bytes.js';
import { reconcile, structureOf } from '../reads/reconcile.js';
import type { HeldRow } from './held-row.js';
import { partsOf } from './snapshot.js';

const SEVERAL = {};

/** The held value that each object is part of. Only a program that others write to needs it. */
let owners: WeakMap<object, object> | undefined;

export function noteParts({ value, snapshot }: HeldRow): void {
  if (!owners) return;
  for (const part of partsOf(snapshot)) {
    owners.set(part, (owners.get(part) ?? value) === value ? value : SEVERAL);
  }
}

/**
 * Makes a held object equal to `fresh`. A part that other values have too is replaced instead of
 * changed, or giving one user another role would change that role for all who share it.
 */
export function updateInPlace(
  root: object,
  fresh: unknown,
  isPlain: (instance: object) => boolean,
  allRows: () => Iterable<HeldRow>,
): boolean {
  function isShared(part: object): boolean {
    if (!owners) {
      owners = new WeakMap();
      for (const row of allRows()) noteParts(row);
    }
    return owners.get(part) === SEVERAL;
  }

  function editable(node: unknown, to: object): object | undefined {
    if (typeof node !== 'object' || node === null || !Object.isExtensible(node)) return undefined;
    if (Object.getPrototypeOf(node) !== Object.getPrototypeOf(to)) return undefined;
    const kind = kindOf(node);
    if (kind === 'RegExp' || kind === 'URL' || kind === 'Error') return undefined;
    if (kind === 'binary' && viewedBytes(node).length !== viewedBytes(to).length) return undefined;
    if (node === root) return node;
    if (kind === 'unknown' && !isPlain(node)) return undefined;
    return node !== to && isShared(node) && structureOf(node) !== structureOf(to)
      ? undefined
      : node;
  }

  return reconcile(root, fresh, {
    editable,
    // A new part is walked too, since it may refer back to one that was kept.
    adopt: (to, _, update) => (editable(to, to) ? update(to, to) : to),
  });
}
