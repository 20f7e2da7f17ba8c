import * as v from 'valibot';
import type { Store } from '../store/api/store.js';

type ParameterNames<Path> = Path extends `${string}{${infer Name}}${infer Rest}`
  ? Name | ParameterNames<Rest>
  : never;

/** The query, as an object of strings and arrays of them. */
export type QuerySchema = v.GenericSchema & { entries: v.ObjectEntries };

/** A JSON body is checked by its schema but used as it came, since a copy would drop keys such as `constructor`. */
export type BodySchema = v.GenericSchema | 'bytes';

interface Definition<Path, Q extends QuerySchema, B extends BodySchema> {
  summary: string;
  query?: Q;
  body?: B;
  /** Without one, success has no body. */
  result?: v.GenericSchema;
  handle(
    store: Store<number | bigint>,
    request: {
      path: Record<ParameterNames<Path>, string>;
      query: v.InferOutput<Q>;
      body: B extends v.GenericSchema ? v.InferInput<B> : Uint8Array;
      /** The body as it was sent, if it is JSON. */
      text: string;
    },
  ): Promise<object | void>;
}

export interface Route extends Definition<`{${string}}`, QuerySchema, BodySchema> {
  method: string;
  /** Under `/api`, with parameters in braces. */
  path: string;
}

export const NO_PARAMETERS = v.strictObject({});

/** One route. Its schemas both check requests and describe it in the OpenAPI document. */
export function route<
  Line extends string,
  Q extends QuerySchema = QuerySchema,
  B extends BodySchema = 'bytes',
>(line: Line, definition: Definition<Line, Q, B>): Route {
  const [method, path] = line.split(' ');
  // A parameter that was meant to narrow a delete must not be ignored.
  const query =
    method === 'DELETE' ? v.strictObject(definition.query?.entries ?? {}) : definition.query;
  return { method, path, ...definition, query } as unknown as Route;
}
