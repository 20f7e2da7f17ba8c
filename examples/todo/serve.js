// Serves the to-do page on loopback: node examples/todo/serve.js [port]
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';

const FILES = new Map([
  ['/', ['index.html', 'text/html']],
  ['/style.css', ['style.css', 'text/css']],
  ['/app.js', ['app.js', 'text/javascript']],
  ['/sqlite-collections.min.js', ['../../dist/sqlite-collections.min.js', 'text/javascript']],
]);

const server = createServer((request, response) => {
  const [file, type] = FILES.get(request.url.split('?')[0]) ?? [];
  if (!file) return response.writeHead(404).end();
  response.writeHead(200, { 'content-type': `${type}; charset=utf-8` });
  response.end(readFileSync(new URL(file, import.meta.url)));
});
server.listen(Number(process.argv[2] ?? 8080), '127.0.0.1', () => {
  console.log(`Open http://127.0.0.1:${server.address().port}/`);
});
