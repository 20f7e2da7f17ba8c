'use client';
import { usePersistent } from 'sqlite-collections/react';

function Row({ todo }) {
  return (
    <label>
      <input type="checkbox" checked={todo.done} onChange={(e) => (todo.done = e.target.checked)} />
      {describe(todo)}
    </label>
  );
}

const describe = (todo) => `${todo.text}: ${todo.done}`;

export default function Page() {
  // On a server, this name would meet the folder that the page is in.
  const todos = usePersistent([], 'app', 'todos');
  if (!todos) return <p>Loading</p>;
  return (
    <main>
      <button onClick={() => todos.push({ text: 'Milk', done: false })}>Add</button>
      {todos.map((todo, i) => (
        <Row key={i} todo={todo} />
      ))}
    </main>
  );
}
