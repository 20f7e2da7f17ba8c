import { Component, memo, StrictMode, useMemo, useState } from 'react';
import { useCollection, useDatabase, usePersistent } from 'sqlite-collections/react';
import { COUNTING, made, newTodo, SETTINGS } from '../shared.js';

const Row = memo(function Row({ todo }) {
  globalThis.rowRenders = (globalThis.rowRenders ?? 0) + 1;
  return (
    <>
      <input type="checkbox" checked={todo.done} onChange={(e) => (todo.done = e.target.checked)} />
      <input type="text" value={todo.text} onChange={(e) => (todo.text = e.target.value)} />
      <output>{`${todo.text}: ${todo.done}`}</output>
    </>
  );
});

function Left() {
  const todos = usePersistent([], 'app', 'todos');
  const left = useMemo(() => todos?.filter((todo) => !todo.done).length, [todos]);
  return <p id="left">{left}</p>;
}

const Window = memo(function Window({ id, list }) {
  const rows = list?.slice(-20) ?? [];
  return <p id={id}>{rows.map(({ n }) => n).join()}</p>;
});

function Large() {
  const db = useDatabase('app');
  const copied = useCollection(useMemo(() => db?.list('copied', COUNTING), [db]));
  const tracked = usePersistent([], db, 'tracked', COUNTING);
  return (
    <>
      <Window id="copied" list={copied} />
      <Window id="tracked" list={tracked} />
    </>
  );
}

function Todos() {
  const todos = usePersistent([], 'app', 'todos');
  const settings = usePersistent(SETTINGS, 'app', 'settings');
  const [isLarge, setLarge] = useState(false);
  if (!todos || !settings) return <p>Loading</p>;
  const open = () => todos.filter((todo) => !todo.done);
  return (
    <main>
      {todos.map((todo) => (
        <div key={todo.id}>
          <Row todo={todo} />
          <button onClick={() => todos.remove(todo)}>Remove</button>
        </div>
      ))}
      <Left />
      <p id="settings">{`${settings.theme} ${settings.window.width}`}</p>
      <button id="add" onClick={() => todos.push(newTodo())} />
      <button id="clear" onClick={() => todos.setSlice({}, open())} />
      <button id="own" onClick={() => (made[0].text = 'Own')} />
      <button id="dark" onClick={() => (settings.theme = 'dark')} />
      <button id="wider" onClick={() => (settings.window.width += 10)} />
      <button id="hold" onClick={() => (globalThis.held = todos[0])} />
      <button id="large" onClick={() => setLarge(!isLarge)} />
      {isLarge && <Large />}
    </main>
  );
}

class Boundary extends Component {
  state = {};
  static getDerivedStateFromError = (error) => ({ error });
  render() {
    return this.state.error ? <p id="error">{this.state.error.code}</p> : this.props.children;
  }
}

export default function App() {
  return (
    <StrictMode>
      <Boundary>
        <Todos />
      </Boundary>
    </StrictMode>
  );
}
