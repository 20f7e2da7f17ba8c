export interface SerializerPair<T> {
  serialize: (value: T) => unknown;
  deserialize: (data: never) => T;
}

/** The two functions in the options of these names, which must come together. */
export function pairOf(
  options: object,
  there: string,
  back: string,
): SerializerPair<unknown> | undefined {
  const [serialize, deserialize] = [there, back].map(
    (name) => Reflect.get(options, name) as unknown,
  );
  if (serialize && deserialize) return { serialize, deserialize } as SerializerPair<unknown>;
  if (!serialize && !deserialize) return undefined;
  throw new TypeError(`The options ${there} and ${back} go together. Give both or neither.`);
}
