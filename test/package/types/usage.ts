// Compiled against the packed package, never run.
import * as library from 'sqlite-collections';
import { Database, DictFactory, ListFactory, PDict, PList, PSet } from 'sqlite-collections';

interface User {
  name: string;
  tags: string[];
}

/** Compiles only if the two are the same type; `any` is the same as nothing else. */
declare function exactly<Wanted>(): <Got>(
  value: Got,
  ...mismatch: (<X>() => X extends Got ? 1 : 2) extends <X>() => X extends Wanted ? 1 : 2
    ? []
    : [never]
) => void;

const list = new PList([1, 2], { connection: 'a.db', sortingStrategy: 'fastest' });
const set = new PSet<string>({ connection: ':memory:' });
const users = new PDict<number, User>({ reads: 'live' });

export const asArray: number[] = list;
export const asReadonly: readonly number[] = list;
export const asSet: Set<string> = set;
export const asMap: Map<number, User> = users;

exactly<number>()(list[0]);
exactly<string[]>()(list.map(String));
exactly<number[]>()(list.toSorted().concat(list.toReversed(), list.with(0, 1), list.toSpliced(1)));
exactly<number | undefined>()(list.findLast((n) => n > 1));
exactly<PList<number>>()(list.sort({ key: (n) => [n, 'x'] }).getSlice({ step: -1 }));
exactly<PList<number>>()(PList.from('12', Number).fill(0));
exactly<PSet<string | number>>()(set.union([1], new Set([2])));
exactly<PSet<string>>()(set.add('a').difference(users));
exactly<User | undefined>()(users.get(1));
exactly<User | null>()(users.get(1, null));
exactly<User>()(users.getOrInsertComputed(1, (id) => ({ name: `${id}`, tags: [] })));
exactly<(User | undefined)[]>()([1].map((id) => users.get(id)));
exactly<[number, User][]>()([...users].concat(users.toJSON()));
exactly<PDict<string, number>>()(PDict.fromObject({ a: 1 }).merge({ b: 2 }));
exactly<PDict<string, number>>()(new PDict([['a', 1]]));
exactly<PList<string>>()(new ListFactory<string>().table('guests')(['Ann']));
exactly<PDict<string, number>>()(new DictFactory<string, number>()({ a: 1 }, { b: 2 }));
exactly<library.StorageErrorCode>()(new library.StorageError('IO', 'x').code);

new PList<User>({ serializer: JSON.stringify, deserializer: JSON.parse });
new PList<number>({ serializer: (n) => n.toFixed(), deserializer: (text) => parseFloat(text) });
new PList<number>({ serializer: (n) => Uint8Array.of(n), deserializer: (b: Uint8Array) => b[0] });
new PDict<string, number>({ defaults: { a: 1 } }).modify('a', (n = 0) => n + 1);

declare const counts: Counts;
interface Counts {
  a: number;
}
PDict.fromObject(counts).update(counts);
// @ts-expect-error: the wrong value type
PDict.fromObject(counts).update({ a: 'x' });

export async function scoped(): Promise<number> {
  await using db = await Database.open('app', { synchronous: 'full' });
  using names = db.list<string>('names', { persist: false });
  return db.transaction(() => names.push('Ann'));
}

declare const client: { query(sql: string): Promise<unknown> };
// @ts-expect-error: an asynchronous client
new Database(client);
// @ts-expect-error: the wrong item type
list.push('a');
// @ts-expect-error: a misspelt option
new PSet({ tablename: 't' });
// @ts-expect-error: neither key nor reverse
list.sort({});
// @ts-expect-error: an object's keys are no numbers
users.update({ a: { name: '', tags: [] } });
// @ts-expect-error: members cannot be live
new PSet({ reads: 'live' });
// @ts-expect-error: read-only
list.sortingStrategy = 'balanced';
// @ts-expect-error: not exported
void library.embedWasm;

exactly<PDict<number, User>>()(library.persistent(new Map<number, User>(), 'a.db', 'users'));
exactly<PList<User>>()(library.persistent<User[]>([], 'a.db', 'users', { classes: [Date] }));
exactly<PList<unknown>>()(library.persistent([], 'a.db', 'jobs'));
const anyDatabase = new Database();
export function inTransaction<R>(body: () => R): R {
  return anyDatabase.transaction(body);
}
export function bump<V>(dict: PDict<string, V>, change: (old?: V) => V): V {
  return dict.modify('a', change);
}
// @ts-expect-error A transaction ends when its function returns.
anyDatabase.transaction(async () => {});
// @ts-expect-error So does this one.
void anyDatabase.exclusive(() => Promise.resolve(1));
void anyDatabase.migrate([(db) => db.list('l').push(1), () => {}]);
// @ts-expect-error And that of a step.
void anyDatabase.migrate([(db) => db.list('l').push(1), async () => {}]);
// @ts-expect-error A generator has not run yet.
anyDatabase.dict('d').modify(1, function* () {});
// @ts-expect-error A promise is no item.
anyDatabase.list('l').modify(0, async (item) => item);
const named = anyDatabase.dict<string, { name: string }>('d');
// @ts-expect-error An assignment gives the name, and not the record.
named.modify('a', (user) => (user.name = 'Bo'), { name: '' });
exactly<number>()(anyDatabase.dict<string, number>('d').modify('a', (n) => n + 1, 0));
anyDatabase.dict<string, 'on' | 'off'>('d').modify('a', () => 'on');
interface Order {
  id: number;
  paid?: boolean;
  buyer: { city: string; since: Date | null };
  tags: string[];
  parent?: Order;
}
const orders = anyDatabase.dict<string, Order>('orders');
exactly<Order | undefined>()(orders.indexBy('buyer.city').get('Oslo'));
exactly<string[]>()([...orders.indexBy('parent.buyer.since').keys({ min: new Date() })]);
orders.indexBy(['buyer.city', 'paid'], { unique: true }).range({ prefix: ['Oslo'] });
exactly<number[]>()([...anyDatabase.list<Order>('l').indexBy('paid').keys(true)]);
anyDatabase.dict('untyped').indexBy('any.path').count({ prefix: 'a' });
export const wider: PDict<string, { id: number }> = orders;
export const widerList: PList<unknown> = anyDatabase.list<Order>('l');
// @ts-expect-error There is no such property.
orders.indexBy('buyer.town');
// @ts-expect-error An array is no key.
orders.indexBy('tags');
// @ts-expect-error A city is a string.
orders.indexBy('buyer.city').get(1);
// @ts-expect-error The parts are in the order of the paths.
orders.indexBy(['buyer.city', 'id']).get([1, 'Oslo']);
// @ts-expect-error Only a string has a prefix.
orders.indexBy('id').range({ prefix: '1' });
orders.range({ prefix: 'a' });
// @ts-expect-error The keys are strings.
orders.range({ min: 1 });
// @ts-expect-error A promise is no verdict.
orders.deleteWhere(async (order) => order.paid);
const stored = { orders: orders.reference(), tags: anyDatabase.set<string>('tags').reference() };
exactly<PDict<string, Order>>()(anyDatabase.follow(stored.orders, { reads: 'tracked' }));
exactly<PSet<string>>()(anyDatabase.follow(stored.tags));
exactly<PSet<string>>()(orders.keys().difference(['a']));
exactly<boolean>()(orders.sort({ key: ([, order]) => order.id }).values().size > 0);
orders.update({}, new Map<string, Order>());
export const annotated: string[] = library.persistent([], 'a.db', 'names');
exactly<PSet<string>>()(library.persistent(new Set(['a']), new Database(), 'seen'));
exactly<Counts>()(library.persistent(counts, 'a.db', 'counts'));
exactly<PDict<'a', number>>()(library.collectionOf(library.persistent(counts, 'a.db', 'counts')));
exactly<PList<number>>()(library.collectionOf(list));
// @ts-expect-error: a variable that may not be set
library.persistent([], undefined as string | undefined, 'jobs');
// @ts-expect-error: it is always tracked
library.persistent([], 'a.db', 'jobs', { reads: 'copy' });

new PList({ defaults: [] }).push('anything');
new PSet({ defaults: [] }).add('anything');
exactly<PDict<unknown, unknown>>()(new PDict({ defaults: [] }));
new Database().list('l', { defaults: [] }).push('anything');
exactly<PList<number>>()(new PList({ defaults: [1] }));
exactly<PList<string>>()(new PList<string>(3));

const frozen = new PList<library.Frozen<User & { at: Date }>>({ reads: 'frozen' });
frozen.push({ name: 'Ann', tags: [], at: new Date() });
// @ts-expect-error: frozen
frozen[0].tags.push('admin');
// @ts-expect-error: frozen
frozen[0].at.setTime(0);

declare const sources: [
  number[],
  readonly number[],
  Iterable<number>,
  Generator<number>,
  Uint8Array,
];
exactly<PList<number>>()(new PList({ defaults: sources[0] }));
exactly<PList<number>>()(new PList({ defaults: sources[1] }));
exactly<PList<number>>()(new PList({ defaults: sources[2] }));
exactly<PList<number>>()(new PList({ defaults: sources[3] }));
exactly<PList<number>>()(new PList({ defaults: sources[4] }));
exactly<PSet<number>>()(new PSet({ defaults: list }));
exactly<PList<string>>()(new PList({ defaults: set }));
exactly<PSet<string | number>>()(new PSet({ defaults: ['a', 1] }));
