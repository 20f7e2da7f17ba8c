const MAX_LENGTH = 60;

/** A short form of any value for an error message. It never throws. */
export function describe(value: unknown): string {
  let text: string;
  try {
    text = render(value, 2);
  } catch {
    text = 'an object';
  }
  return text.length > MAX_LENGTH ? `${text.slice(0, MAX_LENGTH)}…` : text;
}

function render(value: unknown, depth: number): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, MAX_LENGTH));
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  if (Symbol.asyncIterator in value) return 'an async iterable';
  const name = value.constructor?.name ?? 'Object';
  if (name === 'Date') return (value as Date).toJSON() ?? 'an invalid Date';
  if (name !== 'Object' && name !== 'Array') return `an instance of ${name || 'a class'}`;
  if (depth === 0) return '…';
  const part = (item: unknown) => render(item, depth - 1);
  if (Array.isArray(value)) return `[${value.slice(0, 10).map(part).join(', ')}]`;
  const fields = Object.entries(value).slice(0, 10);
  return `{ ${fields.map(([key, item]) => `${key}: ${part(item)}`).join(', ')} }`;
}
