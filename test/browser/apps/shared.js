// What the same app needs in each framework.
export const SETTINGS = { theme: 'light', window: { width: 800 } };

/** Options that count how many rows are decoded. */
export const COUNTING = {
  serializer: JSON.stringify,
  deserializer(text) {
    globalThis.decodes = (globalThis.decodes ?? 0) + 1;
    return JSON.parse(text);
  },
};

/** The objects as the app made them, which no binding has handed out. */
export const made = [];

export function newTodo() {
  const todo = { id: Math.random(), text: 'Milk', done: false };
  made.push(todo);
  return todo;
}
