// Compiled against the packed package, never run.
import { PList, type Database, type PDict } from 'sqlite-collections';
import * as react from 'sqlite-collections/react';
import { collectionStore, databaseStore, persistentStore } from 'sqlite-collections/svelte';
import * as vue from 'sqlite-collections/vue';
import { readable, type Readable } from 'svelte/store';
import { ref } from 'vue';

const list = new PList([1]);

export const same: PList<number> = react.useCollection(list);
export const dict: PDict<string, number> | undefined = react.usePersistent(
  new Map<string, number>(),
  react.useDatabase('app'),
  'dict',
);
// @ts-expect-error: it may not be open yet
react.usePersistent({ theme: 'light' }, 'app', 'settings').theme.trim();

export const length: number = vue.useCollection(() => list).value.length;
const numbers = vue.usePersistent<number[]>([], vue.useDatabase(ref('app')), () => 'numbers');
numbers.value = [1];
// @ts-expect-error: the wrong item type
numbers.value?.push('1');

export const db: Readable<Database | undefined> = databaseStore('app');
export const store: Readable<PList<number>> = collectionStore(list);
const names = persistentStore<string[]>([], readable<Database | undefined>(), 'names');
names.set(['Ann']);
// @ts-expect-error: the wrong item type
names.set([1]);
