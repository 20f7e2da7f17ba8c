/** Refuses a result that stands for work yet to be done, which a serializer might store as `{}`. */
export function computed<V>(value: V): V {
  const isPromise = typeof (value as PromiseLike<V> | undefined)?.then === 'function';
  if (!isPromise && !/Generator\]$/.test(Object.prototype.toString.call(value))) return value;
  throw new TypeError(
    `The callback returned a ${isPromise ? 'promise' : 'generator'}, which cannot be stored. Get the value first, then store it.`,
  );
}
