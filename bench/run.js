// node bench/run.js [suite…]   Runs the named suites, or all. Exits with 1 if a target is missed.
import { cpus, totalmem } from 'node:os';

const SUITES = [
  'peers',
  'values',
  'scripts',
  'programs',
  'kinds',
  'tracked',
  'indexes',
  'scale',
  'lists',
  'sorting',
  'processes',
  'browser',
  'cache',
  'ordered',
  'server',
  'mysql',
];
const chosen = process.argv.length > 2 ? process.argv.slice(2) : SUITES;
const unknown = chosen.find((name) => !SUITES.includes(name));
if (unknown) throw new Error(`There is no suite ${unknown}. Choose from: ${SUITES.join(', ')}.`);

const memory = Math.round(totalmem() / 2 ** 30);
console.log(`${cpus().length} × ${cpus()[0].model}, ${memory} GiB, Node ${process.version}`);
for (const name of chosen) {
  console.log(`\n## ${name}\n`);
  await (await import(`./${name}.js`)).main();
}
