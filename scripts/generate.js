// Writes src/engine/generated/: what the engine needs as text or in patched form.
import { readFileSync, writeFileSync } from 'node:fs';
import { buildSync } from 'esbuild';

const SQLJS = 'node_modules/sql.js/dist/sql-wasm-browser';

/** Replaces the one match of `pattern`, so that a sql.js we have not seen fails the build. */
function patch(text, pattern, replacement) {
  const found = [...text.matchAll(new RegExp(pattern, 'g'))].length;
  if (found !== 1) {
    throw new Error(`The sql.js loader has ${found} matches of ${pattern}; the patch needs one.`);
  }
  return text.replace(pattern, replacement);
}

function synchronousLoader() {
  let text = readFileSync(`${SQLJS}.js`, 'utf8');
  // The wrapper caches one instance behind a promise. We want a private one, at once.
  text = patch(text, /^[^]*?\/\/ meaning that all of it runs inside of this promise.*\n/, '');
  text = patch(text, /\/\/ The shell-pre\.js and emcc-generated code goes above[^]*$/, '');
  // Without `async`, a failure to start is thrown to us instead of becoming a rejection.
  text = patch(
    text,
    /async function kd\(\)\{Ka\(\);var a=k\.setStatus;.*?;Da\|\|/,
    'function kd(){Ka();Da||',
  );
  text = patch(text, /\(async function\(\)\{function a\(c\)/, '(function(){function a(c)');
  text = patch(text, /if\(d\)return new Promise\([^]*?\.then\(\(\)=>kd\(\)\);/, 'd(b,a)})();kd();');
  return `export default function loadSqlJs(Module) {\n${text}\nreturn Module;\n}\n`;
}

function lockThreadSource() {
  const { outputFiles } = buildSync({
    entryPoints: ['src/engine/node/lock-thread.ts'],
    bundle: true,
    platform: 'node',
    format: 'cjs',
    minify: true,
    write: false,
  });
  return outputFiles[0].text;
}

/** Hex keeps bytes aligned, so it compresses to 40 KB less than base64 does. */
function wasmAsHex() {
  return `export default function wasm() {
  const hex = '${readFileSync(`${SQLJS}.wasm`, 'hex')}';
  const digit = (i) => (hex.charCodeAt(i) & 15) + (hex.charCodeAt(i) >> 6) * 9;
  const bytes = new Uint8Array(hex.length / 2);
  for (let i = 0; i < bytes.length; i++) bytes[i] = digit(2 * i) * 16 + digit(2 * i + 1);
  return bytes;
}\n`;
}

export const wasmAsBase64 = () => readFileSync(`${SQLJS}.wasm`, 'base64');

const exportText = (text) => `export default ${JSON.stringify(text)};\n`;

export function generate() {
  const write = (name, text) => writeFileSync(`src/engine/generated/${name}.js`, text);
  write('loader', synchronousLoader());
  write('wasm', wasmAsHex());
  write('lock-thread-source', exportText(lockThreadSource()));
}
