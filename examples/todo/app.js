import { Database } from '/sqlite-collections.min.js';

const $ = (selector, parent = document) => parent.querySelector(selector);
const showProblem = (error) => ($('#problem').textContent = error?.message ?? '');
addEventListener('error', (event) => showProblem(event.error));

const db = await Database.open('todo', { onError: showProblem });
const order = db.list('order'); // ids, newest first
const tasks = db.dict('tasks'); // id to { text, added }
const done = db.set('done'); // ids

function add(text) {
  const id = `${Date.now()}-${Math.random()}`;
  db.transaction(() => {
    tasks.set(id, { text, added: new Date() });
    order.unshift(id);
  });
}

function remove(ids) {
  db.transaction(() => {
    for (const id of ids) if (order.includes(id)) order.remove(id);
    tasks.deleteMany(ids);
    done.differenceUpdate(ids);
  });
}

function render() {
  const focused = document.activeElement.dataset.id;
  const items = order.map((id) => {
    const { text, added } = tasks.get(id);
    const item = $('#task').content.cloneNode(true);
    const box = $('input', item);
    box.dataset.id = id;
    box.checked = done.has(id);
    box.onchange = () => (box.checked ? done.add(id) : done.delete(id));
    $('span', item).textContent = text;
    $('time', item).textContent = added.toLocaleDateString([], { month: 'short', day: 'numeric' });
    $('button', item).onclick = () => remove([id]);
    return item;
  });
  $('#tasks').replaceChildren(...items);
  $('#summary').textContent = `${done.intersection(tasks).size} of ${order.length} done`;
  if (focused) $(`[data-id="${CSS.escape(focused)}"]`)?.focus();
}

// These fire for this tab's changes and for other tabs' alike.
for (const collection of [order, tasks, done]) collection.subscribe(render);
render();

$('#add').onsubmit = (event) => {
  event.preventDefault();
  const text = event.target.elements.text.value.trim();
  if (text) add(text);
  event.target.reset();
};
$('#clear').onclick = () => remove([...done]);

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
