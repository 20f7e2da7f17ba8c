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
 * Opens a database after the component has mounted, and holds `undefined` until then, on the server,
 * and while `name` does. A failure goes to `onErrorCaptured`. It stays open for the life of the page.
 */
export function useDatabase(
  name: MaybeRefOrGetter<string | undefined>,
  options?: DatabaseOptions,
): ComputedRef<Database | undefined> {
  return useOpened([() => toValue(name)], () => openingDatabase(toValue(name), options));
}

/** A ref of a collection or a persistent object. Whatever reads it, or its items, follows their changes. */
export function useCollection<T extends object | undefined>(
  collection: MaybeRefOrGetter<T>,
): ComputedRef<T> {
  const binding = useBinding(collection);
  return computed(() => binding.value?.current() as T);
}

/**
 * `persistent()` as a ref, which holds `undefined` on the server and until the database is open.
 * Assigning to it replaces the stored contents. A failure to open goes to `onErrorCaptured`.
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
