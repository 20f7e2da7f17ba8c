const MAX_LENGTH = 60;

/** A short form of any value for an error message. It never throws. */
export function describe(value: unknown): string {
  const text = render(value);
  return text.length > MAX_LENGTH ? `${text.slice(0, MAX_LENGTH)}…` : text;
}

function render(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, MAX_LENGTH));
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  try {
    const name = value.constructor?.name ?? 'Object';
    return name === 'Object' || name === 'Array' ? JSON.stringify(value) : `an instance of ${name}`;
  } catch {
    return 'an object';
  }
}
