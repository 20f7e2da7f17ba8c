import {
  computed,
  getCurrentInstance,
  onMounted,
  shallowRef,
  toRaw,
  toValue,
  triggerRef,
  watch,
  type ComputedRef,
  type MaybeRefOrGetter,
  type Ref,
  type WritableComputedRef,
} from 'vue';
import { Binding } from '../bindings/binding.js';
import type { Signal } from '../bindings/item-views.js';
import { openingDatabase, openingPersistent, type Opening } from '../bindings/opening.js';
import { notOpen } from '../bindings/replace-contents.js';
import type { Database, DatabaseOptions, OptionsFor, Persistent } from '../core.js';

/**
 * Opens a database after the component has mounted. The ref holds `undefined` until then, and on
 * the server. A failure to open goes to `onErrorCaptured`. The database stays open for the life of
 * the page, and components that give the same name and options share it.
 *
 * @param name - The name of the database, or a ref or a getter of it. While it is `undefined`,
 *   nothing is opened.
 * @example
 * ```ts
 * const db = useDatabase('app');
 * const log = useCollection(() => db.value?.list<string>('log'));
 * ```
 */
export function useDatabase(
  name: MaybeRefOrGetter<string | undefined>,
  options?: DatabaseOptions,
): ComputedRef<Database | undefined> {
  return useOpened([() => toValue(name)], () => openingDatabase(toValue(name), options));
}

/**
 * Returns a ref of a collection or a persistent object. Whatever reads the ref, or its items,
 * follows their changes.
 *
 * @param collection - What to follow, or a ref or a getter of it. While it is `undefined`, the ref
 *   holds `undefined`.
 * @throws {TypeError} when it is neither a collection nor a persistent object. In a component,
 *   Vue's error handlers get the error.
 * @example
 * ```ts
 * const log = useCollection(new PList(['started']));
 * log.value.push('ready');
 * log.value.length; // => 2
 * ```
 */
export function useCollection<T extends object | undefined>(
  collection: MaybeRefOrGetter<T>,
): ComputedRef<T> {
  const binding = useBinding(collection);
  return computed(() => binding.value?.current() as T);
}

/**
 * Opens data as `persistent()` does, and returns a ref of it. The ref holds `undefined` on the
 * server and until the database is open. Assigning to it replaces the stored contents. A failure to
 * open goes to `onErrorCaptured`.
 *
 * @param initial - The array, Set, Map or plain object to start from, as for `persistent()`.
 * @param database - The name of a database, a ref or a getter of one, or what {@link useDatabase}
 *   gives.
 * @param tableName - The name that the data is stored under, or a ref or a getter of it.
 * @param options - The options of the collection. They are read when it opens.
 * @throws {TypeError} when the ref is assigned to before the data is open, or is assigned another
 *   kind of value than `initial`.
 * @example
 * ```ts
 * const todos = usePersistent<string[]>([], 'app', 'todos');
 * const add = (text: string) => todos.value?.push(text);
 * ```
 */
export function usePersistent<T extends object>(
  initial: T,
  database: MaybeRefOrGetter<string | Database | undefined>,
  tableName: MaybeRefOrGetter<string>,
  options?: OptionsFor<T>,
): WritableComputedRef<Persistent<T> | undefined, T> {
  const binding = useBinding(
    useOpened([() => toValue(database), () => toValue(tableName)], () =>
      openingPersistent(initial, toValue(database), toValue(tableName), options),
    ),
  );
  return computed({
    get: () => binding.value?.current() as Persistent<T> | undefined,
    set: (value: T) => (binding.value ?? notOpen()).assign(value),
  });
}

/** Never true on the server. Outside a component there is no hydration to wait for. */
function useMounted(): Ref<boolean> {
  if (!getCurrentInstance()) return shallowRef(typeof document === 'object');
  const isMounted = shallowRef(false);
  onMounted(() => (isMounted.value = true));
  return isMounted;
}

function useOpened<T>(
  keys: (() => unknown)[],
  opening: () => Opening<T>,
): ComputedRef<T | undefined> {
  const opened = shallowRef<T>();
  watch(
    [useMounted(), ...keys],
    // Vue hands the rejection of a watcher to its error handlers.
    ([isMounted], _old, onCleanup) =>
      new Promise((_resolve, fail) => {
        opened.value = undefined;
        if (isMounted) onCleanup(opening()((value) => (opened.value = value), fail));
      }),
    { immediate: true },
  );
  return computed(() => opened.value);
}

function useBinding(
  collection: MaybeRefOrGetter<object | undefined>,
): ComputedRef<Binding<object> | undefined> {
  const binding = computed(() => {
    const source = toValue(collection);
    return source && Binding.of(toRaw(source), createSignal);
  });
  watch(
    [useMounted(), binding],
    ([isMounted, bound], _old, onCleanup) => {
      if (!isMounted || !bound) return;
      onCleanup(bound.subscribe(bound.trigger));
      // It may have changed since it was rendered.
      bound.trigger();
    },
    { immediate: true, flush: 'sync' },
  );
  return binding;
}

function createSignal(): Signal {
  const dependency = shallowRef();
  return { track: () => dependency.value, trigger: () => triggerRef(dependency) };
}
