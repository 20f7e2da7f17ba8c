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
    entryPoints: ['src/engine/node/lock/lock-thread.ts'],
    bundle: true,
    platform: 'node',
    format: 'cjs',
    minify: true,
    write: false,
  });
  return outputFiles[0].text;
}

/**
 * The commonest bytes are one character, and the others two. That keeps bytes aligned and the text
 * short, so it compresses far better than base64 or hex. It is ASCII, so no charset can spoil it.
 */
function wasmAsText() {
  const bytes = readFileSync(`${SQLJS}.wasm`);
  const counts = Array(256).fill(0);
  for (const byte of bytes) counts[byte]++;
  const order = [...counts.keys()].sort((a, b) => counts[b] - counts[a]);
  // No quotes or backslash, nor what could close a script element or open a template's expression.
  const alphabet = Array.from({ length: 95 }, (_, i) => String.fromCharCode(32 + i))
    .filter((char) => !`'"\`\\<$`.includes(char))
    .join('');
  const single = alphabet.length - 2;
  const spell = (rank) =>
    rank < single
      ? alphabet[rank]
      : alphabet[single + Math.floor(rank / single) - 1] + alphabet[rank % single];
  const spelling = counts.map((_, byte) => spell(order.indexOf(byte)));
  return `export default function wasm() {
  const text = '${Array.from(bytes, (byte) => spelling[byte]).join('')}';
  const order = Uint8Array.of(${order});
  const ranks = new Uint8Array(128);
  [...'${alphabet}'].forEach((char, rank) => (ranks[char.charCodeAt(0)] = rank));
  const bytes = new Uint8Array(${bytes.length});
  for (let i = 0, at = 0; i < bytes.length; i++) {
    const rank = ranks[text.charCodeAt(at++)];
    bytes[i] = order[rank < ${single} ? rank : (rank - ${single - 1}) * ${single} + ranks[text.charCodeAt(at++)]];
  }
  return bytes;
}\n`;
}

export const wasmAsBase64 = () => readFileSync(`${SQLJS}.wasm`, 'base64');

const exportText = (text) => `export default ${JSON.stringify(text)};\n`;

export function generate() {
  const write = (name, text) => writeFileSync(`src/engine/generated/${name}.js`, text);
  write('loader', synchronousLoader());
  write('wasm', wasmAsText());
  write('lock-thread-source', exportText(lockThreadSource()));
}
