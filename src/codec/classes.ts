// The option `classes`: a registry that knows these classes besides what superjson's does.
import { badOption, isRecord } from '../support/check-options.js';
import { builtInBase } from './kind-of.js';
import type { Registry } from './registry.js';

type Class = new () => object;

/** Collections with the same classes get the same registry, and so read each other's cells. */
const made = new WeakMap<Registry, { byName: Map<string, Class>; registry: Registry }[]>();

export function withClasses(base: Registry, option: unknown): Registry {
  if (option === undefined) return base;
  const byName = readClasses(option);
  const known = made.get(base) ?? [];
  const same = known.find(
    (each) =>
      each.byName.size === byName.size &&
      [...byName].every(([name, type]) => each.byName.get(name) === type),
  );
  if (same) return same.registry;

  // A class may be under several names, as after it was renamed. The first is the one written.
  const names = new Map([...byName].reverse().map(([name, type]) => [type as unknown, name]));
  const { classRegistry, symbolRegistry, customTransformerRegistry } = base;
  const registry: Registry = {
    serialize: (value) => base.serialize(value),
    deserialize: (payload, options) => base.deserialize(payload, options),
    isOurs: base.isOurs,
    listed: new Set(names.keys()),
    symbolRegistry,
    customTransformerRegistry,
    classRegistry: {
      getIdentifier: (type) => names.get(type) ?? classRegistry.getIdentifier(type),
      getValue: (name) => byName.get(name) ?? classRegistry.getValue(name),
      getAllowedProps: (type) => classRegistry.getAllowedProps(type),
    },
  };
  made.set(base, [{ byName, registry }, ...known.slice(0, 31)]);
  return registry;
}

export function readClasses(option: unknown): Map<string, Class> {
  const isList = Array.isArray(option);
  const entries = isList || isRecord(option) ? Object.entries(option) : undefined;
  if (!entries?.every(([, type]) => typeof type === 'function' && type.prototype)) {
    throw new TypeError(badOption('classes', 'an array or an object of classes', option));
  }
  const byName = new Map<string, Class>();
  for (const [key, type] of entries as [string, Class][]) {
    const name = isList ? type.name : key;
    if (!name || (byName.get(name) ?? type) !== type) {
      const problem = name ? `two classes named ${name}` : 'a class with no name';
      throw new TypeError(`The option classes has ${problem}. Name them: classes: { A: …, B: … }.`);
    }
    checkComesBackWhole(name, type);
    byName.set(name, type);
  }
  return byName;
}

/** An instance is rebuilt from its enumerable properties, without its constructor. */
function checkComesBackWhole(name: string, type: Class): void {
  const base = builtInBase(type.prototype as object);
  let problem = base === 'Object' || /Error$/.test(base) ? undefined : `extends ${base}`;
  for (let each = type; typeof each === 'function'; each = Object.getPrototypeOf(each) as Class) {
    if (/\bthis\??\.#/.test(Function.prototype.toString.call(each)))
      problem ??= 'has #private members';
  }
  if (!problem) return;
  throw new TypeError(
    `The class ${name} ${problem}, which the option classes would lose. Register it with ` +
      'registerCustom() on a SuperJSON instance, and pass that as the superjson option.',
  );
}
