import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  // Tests run the source. The programs that they start load the build, by the same name.
  resolve: {
    alias: [
      {
        find: /^sqlite-collections$/,
        replacement: fileURLToPath(new URL('src/index.ts', import.meta.url)),
      },
      {
        find: /^sqlite-collections\/(cache|store|server|workers)$/,
        replacement: fileURLToPath(new URL('src/$1/index.ts', import.meta.url)),
      },
    ],
  },
  test: {
    include: ['test/**/*.test.js'],
    exclude: ['**/node_modules/**', 'test/package/**'],
    globalSetup: 'test/support/announce-skips.js',
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 10_000 } },
    maxWorkers: 2,
  },
});
