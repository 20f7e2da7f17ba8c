import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { ROOT } from '../support/programs.js';

test('what must work on every system works on this one', () => {
  const { status, stdout } = spawnSync(process.execPath, [`${ROOT}test/platform/checks.cjs`], {
    encoding: 'utf8',
  });
  expect([status, stdout.match(/^ok /gm)?.length], stdout).toEqual([0, 7]);
});
