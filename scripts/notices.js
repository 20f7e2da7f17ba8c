import { readdirSync, readFileSync, writeFileSync } from 'node:fs';

/** Writes the licence of every package that one of the bundled `inputs` is from. */
export function writeNotices(inputs) {
  // sql.js comes in by way of the generated files.
  const folders = new Set(['node_modules/sql.js']);
  for (const input of inputs) folders.add(/^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0]);
  folders.delete(undefined);
  const notices = [...folders].sort().map((folder) => {
    const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
    const licence = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
    if (!licence) throw new Error(`${name} is bundled, but has no licence file.`);
    return `${name} ${version}\n\n${readFileSync(`${folder}/${licence}`, 'utf8')}`;
  });
  writeFileSync('dist/THIRD-PARTY-NOTICES.txt', notices.join(`\n${'-'.repeat(72)}\n\n`));
}
