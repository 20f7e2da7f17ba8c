import { toJsonSchema } from '@valibot/to-json-schema';
import type * as v from 'valibot';
import type { Route } from './route.js';

function jsonSchemaOf(schema: v.GenericSchema) {
  const { $schema: _, ...rest } = toJsonSchema(schema, {
    typeMode: 'input',
    target: 'draft-2020-12',
  });
  return rest;
}

const asJson = (schema: object) => ({ 'application/json': { schema } });

const ERRORS = {
  400: 'The request is malformed, or its namespace does not exist',
  401: 'The token is missing or wrong, or the host or the origin is foreign',
  404: 'There is no such object',
  413: 'The body or the batch is over its limit',
  500: 'The store failed',
};

function operationOf({ method, path, summary, query, body, result }: Route): object {
  const words = path.match(/\w+/g)!;
  const inPath = Array.from(path.matchAll(/\{(\w+)\}/g), ([, name]) => ({
    name,
    in: 'path',
    required: true,
    schema: { type: 'string' },
  }));
  const { properties = {}, required = [] } = query ? jsonSchemaOf(query) : {};
  const inQuery = Object.entries(properties).map(([name, field]) => {
    const { description, ...schema } = field as { description?: string };
    return { name, in: 'query', required: required.includes(name), description, schema };
  });
  const errors = Object.keys(ERRORS).filter((status) =>
    status === '413' ? body : status !== '404' || summary.includes('404'),
  );
  return {
    operationId: [method.toLowerCase(), ...words].join('_'),
    tags: [words[0] === 'ranges' ? 'sets' : words[0]],
    summary,
    parameters: [...inPath, ...inQuery],
    requestBody: body && {
      required: true,
      content: body === 'bytes' ? { 'application/octet-stream': {} } : asJson(jsonSchemaOf(body)),
    },
    responses: {
      200: { description: 'Done', content: result && asJson(jsonSchemaOf(result)) },
      ...Object.fromEntries(
        errors.map((status) => [status, { $ref: `#/components/responses/${status}` }]),
      ),
    },
  };
}

/** The description of the API, from the schemas that check its requests. */
export function openApiOf(routes: Route[]): object {
  const paths: Record<string, Record<string, object>> = {};
  for (const route of routes)
    (paths[`/api${route.path}`] ??= {})[route.method.toLowerCase()] = operationOf(route);
  const content = asJson({
    type: 'object',
    properties: { message: { type: 'string' } },
    required: ['message'],
  });
  return {
    openapi: '3.1.0',
    info: {
      title: 'sqlite-collections',
      description: 'Objects, sorted sets and events, in namespaces.',
      version: '1',
    },
    security: [{ token: [] }, {}],
    paths,
    components: {
      securitySchemes: { token: { type: 'http', scheme: 'bearer' } },
      responses: Object.fromEntries(
        Object.entries(ERRORS).map(([status, description]) => [status, { description, content }]),
      ),
    },
  };
}
