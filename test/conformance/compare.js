// Assertions that need nothing of the runtime, so that the suite runs in any.

/** A text that is the same exactly for equal values. A hole shows as `undefined`. */
export function show(value) {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'object' || value === null) return Object.is(value, -0) ? '-0' : `${value}`;
  if (value instanceof Date) return `Date(${value.getTime()})`;
  if (Symbol.iterator in value) {
    return `${Object.prototype.toString.call(value)}[${Array.from(value, show)}]`;
  }
  const fields = Object.keys(value).sort();
  return `{${fields.map((key) => `${key}:${show(value[key])}`)}}`;
}

export function same(actual, expected, what = 'the result') {
  const [got, wanted] = [show(actual), show(expected)];
  if (got === wanted) return;
  const error = new Error(`${what}:\n  got    ${got}\n  wanted ${wanted}`);
  // fast-check reports the stack, which outside V8 lacks the message.
  if (!error.stack.includes(error.message)) error.stack = `${error.message}\n${error.stack}`;
  throw error;
}

/** What `action` returned, or the class of what it threw. */
export function outcome(action) {
  try {
    return `returned ${show(action())}`;
  } catch (error) {
    return `threw ${error.code ?? error.name}`;
  }
}
