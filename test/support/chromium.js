import { chromium } from 'playwright-core';
import { ENGINES } from './engines.js';

export const browserPath = ENGINES.chromium.path;

/** A browser on a real profile, since a private one keeps IndexedDB in memory. */
export function launch(profile, args = []) {
  return chromium.launchPersistentContext(profile, {
    executablePath: browserPath,
    args: ['--disable-gpu', '--disable-quic', ...args],
  });
}
