// Which dependencies are copied into dist/. docs/dependencies.md gives the reason for each.
import { readFileSync } from 'node:fs';

const { dependencies, peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

/** These are in the build for every platform, so package.json pins them. */
const BUNDLED = ['@noble/hashes', 'env-paths', 'is-safe-filename', 'sql.js', 'superjson'];

/** The frameworks and the optional drivers are the app's own, and never bundled. */
export const peers = Object.keys(peerDependencies);

/** What is loaded from node_modules, wherever something can resolve a package's name. */
export const loaded = [
  ...peers,
  ...Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)),
];
