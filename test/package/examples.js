// Finds the examples of the README, the manual and the doc comments.
import fs from 'node:fs';
import { ROOT } from '../support/programs.js';
import { EXPORTS } from './published.js';

export const read = (file) => fs.readFileSync(ROOT + file, 'utf8');

const filesIn = (folder, ending) =>
  fs
    .readdirSync(ROOT + folder, { recursive: true })
    .filter((name) => name.endsWith(ending) && !name.startsWith('api/'))
    .map((name) => `${folder}/${name}`);

export const PAGES = ['README.md', 'CHANGELOG.md', 'CONTRIBUTING.md', ...filesIn('docs', '.md')];

/** A block of code. Of a Vue or Svelte component, the script is the example. */
const BLOCK =
  /^```(?:([jt]s|tsx)\n([^]*?)|(?:vue|svelte)\n<script.*\n([^]*?)<\/script>[^]*?)^```/gm;

/** The name of what is declared after the end of a doc comment. */
const MEMBER =
  /^\/\s*(?:(?:export|declare|abstract|static|override|readonly|async|function|class|interface|type|const|get|set)\*? )*\*?([\w$]+|\[.*?\])/m;

const examplesIn = (file, text) =>
  Array.from(text.matchAll(BLOCK), ({ 1: language = 'ts', 2: block, 3: script, index }) => {
    const place = `${file}:${text.slice(0, index).split('\n').length}`;
    const member = file.startsWith('src/') && text.slice(index).match(MEMBER)?.[1];
    const name = member ? `${place} ${member}` : place;
    const code = block ?? script;
    // The programs of a guide say their names, by which they import one another.
    const fileName =
      /^\/\/ ([\w.-]+\.m?js)\n/.exec(code)?.[1] ??
      `${name.replace(/\W/g, '-')}.${language === 'tsx' ? '' : 'm'}${language}`;
    return { name, fileName, code };
  });

/**
 * An example in a doc comment leaves out its imports from this package. When two entries export a
 * name, it means that of the entry whose folder holds the comment.
 */
function withImports(file, code) {
  const declarations = /^import [^]*? from |\b(?:const|let|function|class|interface|type) \w+/gm;
  const missing = new Set(code.match(/\w+/g));
  for (const word of code.match(declarations)?.join().match(/\w+/g) ?? []) missing.delete(word);
  const own = `sqlite-collections/${file.split('/')[1]}`;
  const imports = [own, ...EXPORTS.keys()].flatMap((entry) =>
    (EXPORTS.get(entry) ?? [])
      .filter(({ name }) => missing.delete(name))
      .map(({ name }) => `import { ${name} } from '${entry}';`),
  );
  return `${imports.join(' ')}\n${code}`;
}

export const IN_PAGES = PAGES.flatMap((file) => examplesIn(file, read(file)));

export const IN_COMMENTS = filesIn('src', '.ts').flatMap((file) =>
  examplesIn(file, read(file).replace(/^ +\* ?/gm, '')).map((example) => ({
    ...example,
    code: withImports(file, example.code),
  })),
);
