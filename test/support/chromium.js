import fs from 'node:fs';
import { createServer } from 'node:http';
import { delimiter, extname, join } from 'node:path';
import { chromium } from 'playwright-core';

const onPath = (name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name));

export const browserPath =
  process.env.CHROMIUM ??
  ['chromium', 'chromium-browser', 'google-chrome'].flatMap(onPath).find((p) => fs.existsSync(p));

/** A browser on a real profile, since a private one keeps IndexedDB in memory. */
export function launch(profile, args = []) {
  return chromium.launchPersistentContext(profile, {
    executablePath: browserPath,
    args: ['--disable-gpu', '--disable-quic', ...args],
  });
}

const TYPES = { '': 'text/html', '.html': 'text/html', '.js': 'text/javascript' };

/** Serves on loopback whatever `contentOf(path)` returns. */
export async function serve(contentOf) {
  const server = createServer((request, response) => {
    const path = new URL(request.url, 'http://localhost').pathname;
    const content = contentOf(path);
    response.writeHead(content === undefined ? 404 : 200, {
      'content-type': TYPES[extname(path)] ?? 'application/octet-stream',
    });
    response.end(content);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const close = () => server.close().closeAllConnections();
  return { url: `http://127.0.0.1:${server.address().port}/`, close };
}
