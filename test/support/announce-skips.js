import { ENGINES } from './engines.js';

export function setup() {
  const missing = Object.keys(ENGINES).filter((name) => !ENGINES[name].path);
  if (missing.length === 0) return;
  const message = `Not found: ${missing.join(', ')}. CONTRIBUTING.md says how to install them.`;
  if (process.env.CI) throw new Error(message);
  return () => console.warn(`\nSome browser tests were SKIPPED. ${message}\n`);
}
