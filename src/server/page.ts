// The page for trying the API. It is drawn from the OpenAPI document, and puts all text in as text.

const STYLE = `
:root { color-scheme: light dark; font: 15px/1.5 system-ui, sans-serif; --line: #8884; }
body { max-width: 58rem; margin: 0 auto; padding: 1rem 1rem 4rem; }
h1 { margin-bottom: 0; }
h2 { margin: 2rem 0 .5rem; text-transform: capitalize; }
details { border: 1px solid var(--line); border-radius: 6px; margin: .35rem 0; }
summary { padding: .4rem .7rem; cursor: pointer; overflow-wrap: anywhere; }
summary b { display: inline-block; width: 4.6em; font-size: .85em; }
summary span, small { opacity: .75; }
summary span { margin-left: .8rem; }
.get { color: #2f7bd9; } .put { color: #b87503; } .post { color: #1f9254; } .delete { color: #d9453a; }
form { padding: .7rem; border-top: 1px solid var(--line); }
label { display: grid; grid-template-columns: 9.5rem minmax(0, 1fr); gap: 0 .7rem; margin-bottom: .5rem; }
label small { grid-column: 2; }
input, textarea, button { font: inherit; padding: .25rem .5rem; }
code, textarea, pre { font-family: ui-monospace, monospace; font-size: .92em; }
pre { background: #8882; border-radius: 6px; padding: .7rem; margin: .7rem 0 0; max-height: 24rem; overflow: auto; white-space: pre-wrap; overflow-wrap: anywhere; }
pre:empty { display: none; }
@media (max-width: 34rem) { label { display: flex; flex-direction: column; } summary span { display: block; margin: 0; } }`;

const SCRIPT = String.raw`
const make = (tag, properties, ...children) => {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
};
const field = (name, control, hint = '') => make('label', {}, name, control, make('small', {}, hint));
const exampleOf = (schema) =>
  schema.anyOf ? exampleOf(schema.anyOf[0])
  : schema.items ? [exampleOf(schema.items)]
  : schema.properties ? Object.fromEntries(Object.entries(schema.properties).map(([name, part]) => [name, exampleOf(part)]))
  : schema.type === 'object' ? { name: exampleOf(schema.additionalProperties) }
  : { integer: Date.now(), number: 1, string: schema.pattern ? btoa('text') : 'text' }[schema.type];

function formOf(method, path, { parameters, requestBody }) {
  const inputs = parameters.map(({ name, required, schema }) => make(schema.type === 'array' ? 'textarea' : 'input', { name, required }));
  const json = requestBody?.content['application/json'];
  const body = requestBody && make('textarea', { name: 'body', rows: 4, value: json ? JSON.stringify(exampleOf(json.schema)) : '' });
  const output = make('pre', { role: 'status' });
  const hintOf = ({ description = '', schema }) => description + (schema.enum?.join(', ') ?? '') + (schema.type === 'array' ? ' One on each line.' : '');
  const fields = parameters.map((parameter, i) => field(parameter.name, inputs[i], hintOf(parameter)));
  async function onsubmit(event) {
    event.preventDefault();
    const query = new URLSearchParams();
    let url = path;
    for (const [i, { name, in: place }] of parameters.entries()) {
      const { value } = inputs[i];
      if (place === 'path' && /^\.\.?$/.test(value)) return (output.textContent = 'A name cannot be "." or "..".');
      if (place === 'path') url = url.replace('{' + name + '}', encodeURIComponent(value));
      else for (const line of value.split('\n')) if (line) query.append(name, line);
    }
    if (String(query)) url += '?' + query;
    const request = method.toUpperCase() + ' ' + url + '\n';
    try {
      const token = document.querySelector('#token').value;
      const headers = token ? { authorization: 'Bearer ' + token } : {};
      const response = await fetch('.' + url, { method: method.toUpperCase(), headers, body: body?.value });
      output.textContent = request + response.status + ' ' + response.statusText + '\n' + (await response.text()).slice(0, 100000);
    } catch (error) {
      output.textContent = request + error;
    }
  }
  return make('form', { onsubmit }, ...fields, body ? field('body', body) : '', make('button', {}, 'Send'), output);
}

const { paths } = await (await fetch('api/openapi.json')).json();
const sections = {};
for (const [path, operations] of Object.entries(paths)) {
  for (const [method, operation] of Object.entries(operations)) {
    const [tag] = operation.tags;
    sections[tag] ??= document.querySelector('main').appendChild(make('section', {}, make('h2', {}, tag)));
    const title = make('summary', {}, make('b', { className: method }, method.toUpperCase()), make('code', {}, path), make('span', {}, operation.summary));
    sections[tag].append(make('details', { id: operation.operationId }, title, formOf(method, path, operation)));
  }
}`;

const HTML = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>sqlite-collections</title>
<style>${STYLE}</style>
<h1>sqlite-collections</h1>
<p>Requests from this page change real data. Create a namespace first. The API is described in <a href="api/openapi.json">openapi.json</a>.</p>
<label>Token <input id="token" type="password" autocomplete="off" placeholder="if the server has one"></label>
<main></main>
<script type="module">${SCRIPT}</script>
</html>`;

const POLICY =
  "default-src 'none'; connect-src 'self'; img-src data:; script-src 'unsafe-inline'; style-src 'unsafe-inline'; frame-ancestors 'none'";

export function page(): Response {
  return new Response(HTML, {
    headers: { 'content-type': 'text/html; charset=utf-8', 'content-security-policy': POLICY },
  });
}
