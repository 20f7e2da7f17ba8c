// Runs scripts one after another, each in a new working folder. What each prints, on either stream,
// follows a NUL. An error that a script does not catch ends the process, as it would its own.
// Usage: node run-examples.js <server's URL> <script>...
import { once } from 'node:events';
import fs from 'node:fs';
import { pathToFileURL } from 'node:url';
import { inspect } from 'node:util';

const [server, ...scripts] = process.argv.slice(2);
const send = globalThis.fetch;

globalThis.show = (value) => console.log(`=> ${inspect(value, { breakLength: Infinity })}`);

for (const script of scripts) {
  for (const stream of [process.stdout, process.stderr]) stream.write('\0');
  process.chdir(fs.mkdtempSync(`${script}-`));
  // Whatever host an example names, its requests go to our server on loopback.
  globalThis.fetch = (input, init) => send(server + new URL(input.url ?? input).pathname, init);
  const deadline = setTimeout(() => {
    throw new Error('The example did not end.');
  }, 30_000).unref();
  await import(pathToFileURL(script));
  // Work that the script left under way ends first, so that its output is not taken for the next one's.
  setImmediate(() => {});
  await once(process, 'beforeExit');
  clearTimeout(deadline);
}
