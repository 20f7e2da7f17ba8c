import { BINARY_TYPES } from './binary.js';

/** On a prototype: its instances are stored as their contents, like this built-in. */
export const STORED_AS = Symbol.for('sqlite-collections.storedAs');

export type ObjectKind =
  'Object' | 'Array' | 'Map' | 'Set' | 'Date' | 'RegExp' | 'URL' | 'Error' | 'binary' | 'unknown';

const NATIVE_KINDS = ['Object', 'Array', 'Map', 'Set', 'Date', 'RegExp'];
const kinds = new WeakMap<object, ObjectKind>();

/** Goes by the prototype's name, so that a Proxy or a value from another realm counts too. */
export function kindOf(value: object): ObjectKind {
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (prototype === Object.prototype || prototype === null) return 'Object';
  let kind = kinds.get(prototype);
  if (!kind) kinds.set(prototype, (kind = classify(prototype)));
  return kind;
}

export function isCollection(value: object): boolean {
  return STORED_AS in value;
}

/** The name of the nearest built-in class on a prototype chain. */
export function builtInBase(prototype: object | null): string {
  for (; prototype; prototype = Object.getPrototypeOf(prototype) as object | null) {
    const name = nativeName(prototype);
    if (name) return name;
  }
  return 'Object';
}

function classify(prototype: object): ObjectKind {
  if (STORED_AS in prototype) return prototype[STORED_AS] as ObjectKind;
  const native = nativeName(prototype) ?? '';
  if (NATIVE_KINDS.includes(native)) return native as ObjectKind;
  if (BINARY_TYPES.includes(native)) return 'binary';
  // Node writes these two in JavaScript.
  const name = ownConstructor(prototype)?.name;
  const base = builtInBase(prototype);
  if (name === 'Buffer' && base === 'Uint8Array') return 'binary';
  if (name === 'URL' && Reflect.get(prototype, Symbol.toStringTag) === 'URL') return 'URL';
  // Fake timers put a subclass in the place of Date.
  if (prototype === Date.prototype) return 'Date';
  return /Error$|^DOMException$/.test(base) ? 'Error' : 'unknown';
}

function ownConstructor(prototype: object): { name: string } | undefined {
  const own: unknown = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
  return typeof own === 'function' ? own : undefined;
}

function nativeName(prototype: object): string | undefined {
  const constructor = ownConstructor(prototype);
  if (!constructor) return undefined;
  const isNative = /\[native code\]\s*\}\s*$/.test(Function.prototype.toString.call(constructor));
  return isNative ? constructor.name : undefined;
}
