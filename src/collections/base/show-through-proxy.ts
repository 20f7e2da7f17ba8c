/**
 * Node's `inspect` goes round a Proxy to its target, and for `console.dir` and `assert` it calls no
 * hook there. It does ask the target for its tag first, so that is when `fill` gives it the contents.
 */
export function showThroughProxy(target: object, fill: () => void): void {
  Object.defineProperty(target, Symbol.toStringTag, {
    configurable: true,
    get(this: object) {
      try {
        if (this === target) fill();
      } catch {
        // Logging must not throw, even for a closed database.
      }
    },
  });
}
