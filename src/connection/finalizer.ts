const registry =
  typeof FinalizationRegistry === 'function'
    ? new FinalizationRegistry<() => void>((cleanUp) => {
        try {
          cleanUp();
        } catch {
          // There is no one to tell, and closing the database or opening it next does the same.
        }
      })
    : undefined;

/** Calls `cleanUp`, which must not refer to `target`, some time after that is garbage. */
export function whenCollected(target: object, cleanUp: () => void): void {
  registry?.register(target, cleanUp, target);
}

export function cancelCollection(target: object): void {
  registry?.unregister(target);
}
