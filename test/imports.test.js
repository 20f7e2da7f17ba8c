// ESLint keeps the layers apart. These are the rules that need the whole graph of imports.
import fs from 'node:fs';
import { posix } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { ROOT } from './support/programs.js';

const { imports: byPlatform } = JSON.parse(fs.readFileSync(`${ROOT}package.json`, 'utf8'));

/** The files of the source that this text imports or re-exports, types included, on any platform. */
function importsOf(file, text) {
  return ts.preProcessFile(text).importedFiles.flatMap(({ fileName }) => {
    if (fileName.startsWith('#')) return Object.values(byPlatform[fileName]).map(posix.normalize);
    const path = posix.join(posix.dirname(file), fileName).replace(/\.js$/, '.ts');
    return fileName.startsWith('.') && !path.includes('/generated/') ? [path] : [];
  });
}

const graphOf = (sources) =>
  new Map(Object.entries(sources).map(([file, text]) => [file, importsOf(file, text)]));

function circlesIn(graph) {
  const [circles, done] = [[], new Set()];
  const visit = (file, path) => {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file].join(' > '));
    else if (!done.has(file)) graph.get(file).forEach((next) => visit(next, [...path, file]));
    done.add(file);
  };
  for (const file of graph.keys()) visit(file, []);
  return circles;
}

const SOURCE = graphOf(
  Object.fromEntries(
    ts.sys
      .readDirectory(`${ROOT}src`, ['.ts'], ['**/generated'])
      .map((path) => [path.slice(ROOT.length), fs.readFileSync(path, 'utf8')]),
  ),
);

test('no file of the source is in a circle of imports, types included', () => {
  expect(SOURCE.size).toBeGreaterThan(300);
  expect(circlesIn(SOURCE)).toEqual([]);
});

test('a circle is found through a type, a re-export and an import in a type', () => {
  const graph = graphOf({
    'a.ts': "import type { B } from './in/b.js';",
    'in/b.ts': "export * from '../c.js';",
    'c.ts': "export type C = import('./a.js').A;",
  });
  expect(circlesIn(graph)).toEqual(['a.ts > in/b.ts > c.ts > a.ts']);
});

test('every file is imported, but for those that the build starts from', () => {
  const build = ['build', 'generate'].map((name) => fs.readFileSync(`${ROOT}scripts/${name}.js`));
  const imported = new Set([...SOURCE.values()].flat());
  const isEntry = (file) => build.some((script) => script.includes(`'${file}'`));
  expect([...SOURCE.keys()].filter((file) => !imported.has(file) && !isEntry(file))).toEqual([]);
});
