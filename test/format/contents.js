// What the fixtures of format 1 hold. Like them, this is never to change.
import { range } from '../support/random.js';

export class Point {
  constructor(x) {
    this.x = x;
  }
}

export class Money {
  #cents;
  constructor(cents) {
    this.#cents = cents;
    this.shown = `${cents} c`;
  }
  get cents() {
    return this.#cents;
  }
}

const MARK = Symbol('mark');

export function register(superjson) {
  superjson.registerClass(Point, 'Point');
  superjson.registerSymbol(MARK, 'mark');
  superjson.registerCustom(
    {
      isApplicable: (value) => value instanceof Money,
      serialize: (money) => money.cents,
      deserialize: (cents) => new Money(cents),
    },
    'Money',
  );
  return superjson;
}

const TYPED = [
  Int8Array,
  Uint8ClampedArray,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  Float32Array,
  Float64Array,
];
const error = Object.assign(new RangeError('too far', { cause: 'reason' }), {
  code: 7,
  stack: 'a stack',
});

/** Each is distinct, and can be a key, a member or a value. */
export const KEYS = [
  ...['', 'text', 'größe 😀', '~tilde', '\uFEFFbom', 'nul\0', '\ud800', '1'],
  ...[
    1,
    -1.5,
    2 ** 53,
    1e300,
    NaN,
    Infinity,
    -Infinity,
    1n,
    10n ** 30n,
    true,
    false,
    null,
    undefined,
    MARK,
  ],
  ...[
    [],
    [1, [2, undefined]],
    {},
    { a: 1, b: { c: null } },
    { $meta: 1, $type: 2 },
    JSON.parse('{"__proto__":1,"constructor":2}'),
  ],
  ...[
    new Date(1e12),
    /a+/gi,
    new URL('https://example.com/a?b'),
    new Set([1, 2]),
    new Map([[{ k: 1 }, new Date(0)]]),
  ],
  ...[
    Uint8Array.of(1, 2),
    new Uint8Array(),
    Uint8Array.of(0xf5, 0x53, 0x43, 1),
    Buffer.from('b'),
    Uint8Array.of(3).buffer,
    new DataView(Uint8Array.of(4).buffer),
  ],
  ...TYPED.map((Class) => Class.of(5)),
  ...[
    BigInt64Array.of(-6n),
    BigUint64Array.of(6n),
    { nested: Buffer.from('n') },
    new Point(1),
    new Money(250),
  ],
];

const shared = { n: 1 };
const cycle = { list: [] };
cycle.list.push(cycle);

export const VALUES = [
  ...KEYS,
  -0,
  error,
  [shared, shared],
  cycle,
  Object.assign(Object.create(null), { bare: 1 }),
  Object.assign([1], { extra: 2 }),
  { 1: 5n, at: new Date(5) },
  'x'.repeat(9000),
];

/** It was made by inserts in the middle, deletes and a sort, and has several blocks. */
export const LONG = range(400)
  .map((i) => (i * 7) % 400)
  .sort((a, b) => (a % 3) - (b % 3));

export const RANKED = [
  ['low', -2.5],
  [7, 0],
  ['a', 0],
  [{ k: 1 }, 0],
  ['high', 2 ** 60],
];

export const EVENTS = [
  { timestampMillis: -5, metadata: {}, dimensions: {} },
  {
    timestampMillis: 1e12,
    metadata: { host: 'wéb"1' },
    dimensions: { cpu: 0.1 },
    payload: Uint8Array.of(0, 255),
  },
  { timestampMillis: 1e12, metadata: {}, dimensions: { cpu: 2 }, payload: new Uint8Array() },
];

export const FAR = new Date(1e14);

export const SECRET = { secretKey: 'the secret of the fixtures', salt: 'salt' };

export const AS_IS = { serializer: (data) => data, deserializer: (data) => data };
export const RAW = ['text', '\u001bescape', 'nul\0', Buffer.of(0, 200)];

export const FILES = [
  ['', 1],
  ['A/b é', { at: new Date(5) }],
  ['bytes', Uint8Array.of(1)],
  ['con.txt', undefined],
  ['k'.repeat(300), 'long'],
];

/** The path, the init and the body of each stored response. `/old` redirected to `/text`. */
export const RESPONSES = [
  ['/text?b=2&a=1', {}, 'plain é'],
  ['/old', {}, 'plain é'],
  ['/json', { method: 'POST', body: '{"b":1,"a":[1.0]}' }, '{"ok":true}'],
  ['/bytes', {}, '\0\x01'],
  [
    '/me?api_key=key-of-ann',
    { headers: { authorization: 'Bearer token-of-ann' } },
    'Hello, token-of-ann',
  ],
  ['/vary', { headers: { 'accept-language': 'de' } }, 'de'],
  ['/vary', { headers: { 'accept-language': 'fr' } }, 'fr'],
];

export const NAMESPACE = 'My app/1';
export const SETS = {
  'a/b%': [
    ['x/y', 1],
    ['~z', 2],
  ],
  '~other': [['x/y', -1]],
};
