import { encode } from '../../store/grpc/protobuf.js';
import { cantorService, NAMESPACE, pageOf } from './cantor.js';
import { command, single, strings, unary } from './method.js';

const KEY = { ...NAMESPACE, key: [2, 'string'] } as const;
const OBJECT = { ...KEY, value: [3, 'bytes'] } as const;
const KEYS = {
  ...NAMESPACE,
  start: [2, 'int32'],
  count: [3, 'int32'],
  prefix: [4, 'string'],
} as const;
const FOUND = { value: [1, 'bytes'], isNull: [2, 'bool'] } as const;

export const objectsService = cantorService('objects', {
  keys: unary(KEYS, ({ objects }, { namespace, prefix, ...page }) =>
    strings(objects.keys(namespace, { prefix, ...pageOf(page) })),
  ),
  get: unary(KEY, async ({ objects }, { namespace, key }) => {
    const value = await objects.get(namespace, key);
    return encode(FOUND, value ? { value } : { isNull: true });
  }),
  store: command(OBJECT, ({ objects }, { namespace, key, value }) =>
    objects.store(namespace, key, value),
  ),
  delete: unary(KEY, async ({ objects }, { namespace, key }) =>
    single('bool', await objects.delete(namespace, key)),
  ),
  size: unary(NAMESPACE, async ({ objects }, { namespace }) =>
    single('int32', await objects.size(namespace)),
  ),
});
