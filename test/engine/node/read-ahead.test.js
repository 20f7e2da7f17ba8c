import { expect, test } from 'vitest';
import { MemoryFile } from '../../../src/engine/memory-file.ts';
import { ReadAhead } from '../../../src/engine/node/read-ahead.ts';
import { seeded } from '../../support/random.js';

test('reading ahead gives what the file has, in fewer reads, whatever is written in between', () => {
  const random = seeded(3);
  const file = new MemoryFile();
  const [read, ahead] = [file.read.bind(file), new ReadAhead(file)];
  const noise = (length) => Uint8Array.from({ length }, () => random(256));
  ahead.write(noise(600_000), 0, 600_000, 0);
  let [reads, position] = [0, 0];
  file.read = (...args) => (reads++, read(...args));
  for (let step = 0; step < 5000; step++) {
    const length = [24, 4096, 4120][random(3)];
    const isLost = random(200) === 0 || position > file.size() + 5000;
    position = isLost ? random(600_000) : Math.max(0, position + random(12_000) - 3000);
    if (random(60) === 0) ahead.write(noise(length), 0, length, position + random(9000));
    if (random(1000) === 0) ahead.truncate(500_000);
    const [got, wanted] = [(...args) => ahead.read(...args), read].map((each) => {
      const bytes = Buffer.alloc(length + 1);
      return bytes.subarray(1, 1 + each(bytes, 1, length, position));
    });
    expect(got.equals(wanted), `step ${step}`).toBe(true);
  }
  expect(reads).toBeLessThan(2500);
});
