// Writes dist/THIRD-PARTY-NOTICES.txt: the licence of everything that is copied into dist/.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';

/**
 * What sql.js compiles into its wasm and its loader. Its package has no notices for these, so
 * they are in notices/. docs/dependencies.md says where each text is from.
 */
const IN_SQLJS = {
  sqlite: 'SQLite',
  'extension-functions': 'extension-functions.c',
  emscripten: 'Emscripten',
  musl: 'musl',
  fdlibm: "The mathematical functions of musl that are Sun's",
  dlmalloc: 'dlmalloc',
  'compiler-rt': "LLVM's compiler-rt",
};

function noticeOfPackage(folder) {
  const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
  const licence = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
  if (!licence) throw new Error(`${name} is bundled, but has no licence file.`);
  return `${name} ${version}\n\n${readFileSync(`${folder}/${licence}`, 'utf8')}`;
}

const noticeOfPart = ([file, title]) =>
  `${title}, in sql.js\n\n${readFileSync(`scripts/notices/${file}.txt`, 'utf8')}`;

/** `inputs` are the paths of all the files that were bundled. */
export function writeNotices(inputs) {
  // sql.js comes in by way of the generated files.
  const folders = new Set(['node_modules/sql.js']);
  for (const input of inputs) folders.add(/^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0]);
  folders.delete(undefined);
  const notices = [
    ...[...folders].sort().map(noticeOfPackage),
    ...Object.entries(IN_SQLJS).map(noticeOfPart),
  ];
  writeFileSync('dist/THIRD-PARTY-NOTICES.txt', notices.join(`\n${'#'.repeat(72)}\n\n`));
}
