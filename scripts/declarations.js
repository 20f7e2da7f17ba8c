// Writes the types of dist/: one CommonJS set that serves both module systems, as one set of classes does.
import { execFile } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';

const TYPES = join('dist', 'types');

/** `entries` gives the source of each entry's types, under src/ and with no extension. */
export async function buildTypes(entries) {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  await promisify(execFile)(process.execPath, [tsc, '--emitDeclarationOnly', '--noCheck']);

  const reached = new Set(Object.values(entries).map((source) => join(TYPES, `${source}.d.ts`)));
  for (const file of reached) {
    // An import for its effect alone means nothing to types.
    const text = readFileSync(file, 'utf8').replace(/^import '.*';\n/gm, '');
    writeFileSync(file, text);
    for (const [, path] of text.matchAll(/(?:from |import\()['"](\.[^'"]*)\.js['"]/g))
      reached.add(join(dirname(file), `${path}.d.ts`));
  }
  prune(TYPES, reached);

  writeFileSync(join(TYPES, 'package.json'), '{ "type": "commonjs" }\n');
  for (const [name, source] of Object.entries(entries)) {
    for (const ending of ['d.ts', 'd.cts'])
      writeFileSync(`dist/${name}.${ending}`, `export * from './types/${source}.js';\n`);
  }
}

/** Only what an entry's types refer to is published. */
function prune(folder, kept) {
  for (const path of readdirSync(folder).map((name) => join(folder, name))) {
    if (statSync(path).isDirectory()) prune(path, kept);
    else if (!kept.has(path)) rmSync(path);
  }
  if (readdirSync(folder).length === 0) rmSync(folder, { recursive: true });
}
