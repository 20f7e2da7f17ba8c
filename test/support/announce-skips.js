import { ENGINES } from './engines.js';
import { serverPath } from './mysql-server.js';

export function setup() {
  const missing = Object.keys(ENGINES).filter((name) => !ENGINES[name].path);
  if (!serverPath) missing.push('mariadbd');
  if (missing.length === 0) return;
  const message = `Not found: ${missing.join(', ')}. CONTRIBUTING.md says how to install them.`;
  if (process.env.CI) throw new Error(message);
  return () => console.warn(`\nSome browser or MySQL tests were SKIPPED. ${message}\n`);
}
