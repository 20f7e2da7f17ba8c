// Takes objects apart and puts them together, in the same way for values and for keys.
import { builtInBase, isCollection, kindOf, type ObjectKind } from './kind-of.js';
import { whyUnknown } from './refusal.js';
import type { Registry } from './registry.js';

export type Fields = Record<string, unknown>;

/** What an object is to a codec. `class` and `custom` come from the user's registrations. */
export type Shape =
  | { kind: Exclude<ObjectKind, 'unknown' | 'Error'> }
  | { kind: 'Error' | 'class' | 'custom'; name: string; allowed?: string[] }
  | { kind: 'refused'; problem: string };

const ERROR_CLASSES = {
  Error,
  EvalError,
  RangeError,
  ReferenceError,
  SyntaxError,
  TypeError,
  URIError,
  AggregateError,
};

/** What an Error holds besides its enumerable properties. */
const ERROR_FIELDS = ['name', 'message', 'cause', 'errors', 'stack'];

export function shapeOf(value: object, registry: Registry): Shape {
  const kind = typeof value === 'function' ? 'unknown' : kindOf(value);
  if (kind !== 'unknown' && kind !== 'Error') {
    const problem = whyIncomplete(value, kind);
    return problem ? { kind: 'refused', problem } : { kind };
  }
  const custom = registry.customTransformerRegistry.findApplicable(value);
  const type = value.constructor as new () => object;
  const name = type && registry.classRegistry.getIdentifier(type);
  const base = builtInBase(Object.getPrototypeOf(value) as object);
  if (name && (base === 'Object' || kind === 'Error')) {
    const allowed = registry.classRegistry.getAllowedProps(type);
    const hidden = registry.listed?.has(type) && kind !== 'Error' && whyHidden(value);
    const problem = !allowed && (hidden || whyIncomplete(value, 'Object'));
    return problem ? { kind: 'refused', problem } : { kind: 'class', name, allowed };
  }
  if (custom) return { kind: 'custom', name: custom.name };
  if (kind === 'Error') return { kind, name: base in ERROR_CLASSES ? base : 'Error' };
  const problem = name
    ? `its class extends ${base}, whose contents registerClass() loses. Use registerCustom().`
    : whyUnknown(value);
  return { kind: 'refused', problem };
}

export function hasSymbolKeys(value: object): boolean {
  const symbols = Object.getOwnPropertySymbols(value);
  return symbols.length > 0 && symbols.some((key) => isEnumerable(value, key));
}

/** Whether an array has holes, or properties besides its items. */
export function isIrregular(array: unknown[]): boolean {
  const keys = Object.keys(array);
  const last = array.length - 1;
  return keys.length !== array.length || (last >= 0 && keys[last] !== String(last));
}

/** The properties to store of an object, a class instance or an Error. */
export function fieldsOf(value: object, allowed?: string[]): Fields {
  const isError = kindOf(value) === 'Error';
  if (!allowed && !isError) return value as Fields;
  const fields = Object.create(null) as Fields;
  const hidden = isError ? ERROR_FIELDS.filter((key) => key in value) : [];
  for (const key of [...hidden, ...(allowed ?? Object.keys(value))]) {
    if (key in value) fields[key] = (value as Fields)[key];
  }
  return fields;
}

/** An empty Error of a built-in class, or an empty instance of a registered one. */
export function instantiate(kind: 'Error' | 'class', name: string, registry: Registry): object {
  const type =
    kind === 'class'
      ? registry.classRegistry.getValue(name)
      : Object.hasOwn(ERROR_CLASSES, name) && ERROR_CLASSES[name as 'Error'];
  if (!type) {
    throw new TypeError(
      `the class ${name} is not registered, with the option classes or superjson`,
    );
  }
  const prototype = (type as { prototype: object }).prototype;
  if (!/Error$/.test(builtInBase(prototype))) return Object.create(prototype) as object;
  const error = Object.setPrototypeOf(new Error(), prototype) as Error;
  delete error.stack;
  return error;
}

/** Defines instead of assigning, so that neither `__proto__` nor a setter has any effect. */
export function setField(target: object, key: string, value: unknown, enumerable = true): void {
  Object.defineProperty(target, key, { value, enumerable, writable: true, configurable: true });
}

/** The names among an Error's stored fields that are not enumerable on it. */
export function hiddenFields(error: object): string[] {
  return ERROR_FIELDS.filter((key) => key in error && !isEnumerable(error, key));
}

function isEnumerable(value: object, key: PropertyKey): boolean {
  return Object.prototype.propertyIsEnumerable.call(value, key);
}

/** Names such as `__ob__` are the marks of frameworks, and no data. */
function whyHidden(instance: object): string | undefined {
  const isHidden = (key: string) => !isEnumerable(instance, key) && !key.startsWith('__');
  const key = Object.getOwnPropertyNames(instance).find(isHidden);
  return key && `its property ${JSON.stringify(key)} is not enumerable, and would be lost.`;
}

function whyIncomplete(value: object, kind: ObjectKind): string | undefined {
  if (kind === 'binary' || kind === 'URL' || isCollection(value)) return undefined;
  if (hasSymbolKeys(value)) return 'it has a property whose key is a symbol. Use string keys.';
  if (kind === 'Object' || kind === 'Array') return undefined;
  const [extra] = Object.keys(value);
  if (extra === undefined) return undefined;
  return `it is a ${kind} with a property of its own, ${JSON.stringify(extra)}, which would be lost.`;
}
