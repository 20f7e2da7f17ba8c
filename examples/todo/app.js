import { Database, persistent } from '/sqlite-collections.min.js';

const $ = (selector, parent = document) => parent.querySelector(selector);
const showProblem = (error) => ($('#problem').textContent = error?.message ?? '');
addEventListener('error', (event) => showProblem(event.error));

const db = await Database.open('todo', { onError: showProblem });
const todos = persistent([], db, 'todos'); // was: []

const FILTERS = { all: () => true, open: (todo) => !todo.done, done: (todo) => todo.done };

/** A todo is always the same object, so it can keep its element, and with that the focus. */
const elements = new WeakMap();

function elementFor(todo) {
  const element = $('#task').content.firstElementChild.cloneNode(true);
  $('.done', element).onchange = ({ target }) => (todo.done = target.checked);
  $('.text', element).oninput = ({ target }) => (todo.text = target.value);
  $('.star', element).onclick = () => (todo.starred = !todo.starred);
  $('.remove', element).onclick = () => todos.remove(todo);
  // The edits would be stored within a second anyway. This shows them at once, in every tab.
  for (const type of ['change', 'input']) element.addEventListener(type, () => todos.save());
  $('.star', element).addEventListener('click', () => todos.save());
  elements.set(todo, element);
  return element;
}

function show(todo) {
  const element = elements.get(todo) ?? elementFor(todo);
  $('.done', element).checked = todo.done;
  $('.done', element).ariaLabel = todo.text;
  if ($('.text', element).value !== todo.text) $('.text', element).value = todo.text;
  $('.star', element).ariaPressed = String(todo.starred);
  $('time', element).textContent = todo.added.toLocaleDateString([], {
    month: 'short',
    day: 'numeric',
  });
  return element;
}

function render() {
  const list = $('#tasks');
  const shown = todos
    .filter(FILTERS[$('#filter :checked').value])
    .sort((a, b) => b.starred - a.starred)
    .map(show);
  for (const element of [...list.children]) if (!shown.includes(element)) element.remove();
  shown.forEach(
    (element, i) =>
      list.children[i] === element || list.insertBefore(element, list.children[i] ?? null),
  );
  const done = todos.filter(FILTERS.done).length;
  $('#summary').textContent = `${done} of ${todos.length} done`;
  $('#clear').disabled = done === 0;
  $('progress').value = done / (todos.length || 1);
  document.title = todos.length > done ? `(${todos.length - done}) To do` : 'To do';
}

// It fires for this tab's changes and for other tabs' alike.
todos.subscribe(render);
$('#filter').onchange = render;
render();

$('#add').onsubmit = (event) => {
  event.preventDefault();
  const text = event.target.elements.text.value.trim();
  if (text) todos.unshift({ text, done: false, starred: false, added: new Date() });
  event.target.reset();
};
$('#clear').onclick = () =>
  db.transaction(() => todos.filter(FILTERS.done).forEach((todo) => todos.remove(todo)));

$('#download').onclick = () => {
  const href = URL.createObjectURL(new Blob([db.export()]));
  Object.assign(document.createElement('a'), { href, download: 'todo.db' }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10_000);
};
$('#upload').onclick = () => $('#file').click();
$('#file').onchange = async ({ target }) => {
  try {
    db.import(await target.files[0].arrayBuffer());
    showProblem();
  } catch (error) {
    showProblem(error);
  }
  target.value = '';
};
