import { createServer } from 'node:http';
import { extname } from 'node:path';

const TYPES = {
  '': 'text/html',
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
};

/** Serves on loopback whatever `contentOf(path)` returns: a body, or an object of headers alone. */
export async function serve(contentOf) {
  const server = createServer((request, response) => {
    const path = new URL(request.url, 'http://localhost').pathname;
    const content = contentOf(path);
    response.writeHead(content === undefined ? 404 : 200, {
      'content-type': `${TYPES[extname(path)] ?? 'application/octet-stream'}; charset=utf-8`,
      ...content?.headers,
    });
    response.end(content?.headers ? '' : content);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const close = () => server.close().closeAllConnections();
  return { url: `http://127.0.0.1:${server.address().port}/`, server, close };
}
