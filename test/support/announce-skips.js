import { browserPath } from './chromium.js';

export function setup() {
  if (browserPath) return;
  const message = 'Chromium was not found. Install it, or set CHROMIUM to its path.';
  if (process.env.CI) throw new Error(message);
  return () => console.warn(`\nThe browser tests were SKIPPED. ${message}\n`);
}
