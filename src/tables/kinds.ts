import { timeSeries } from './events/time-series-kind.js';
import { cache } from './expiring/cache-kind.js';
import { dict, set } from './keyed/keyed-kinds.js';
import { list } from './list/list-kind.js';
import { sortedSet, sortedSets } from './ranked/ranked-kinds.js';
import type { TableKind } from './table-kind.js';

/** Every kind of collection, under the name that the catalogue stores for it. */
const TABLE_KINDS = { list, set, dict, sortedSet, sortedSets, timeSeries, cache };

export type Kind = keyof typeof TABLE_KINDS;

export const isKind = (kind: unknown): kind is Kind =>
  typeof kind === 'string' && Object.hasOwn(TABLE_KINDS, kind);

export const tableKind = ({ kind }: { kind: string }): TableKind => TABLE_KINDS[kind as Kind];
