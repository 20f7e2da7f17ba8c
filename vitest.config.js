import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const SLOW = ['reliability', 'browser', 'store/mysql'];

const project = (name, folders, others = [], more = {}) => ({
  extends: true,
  test: {
    name,
    include: folders.map((folder) => `test/${folder}/*.test.js`),
    exclude: ['**/node_modules/**', ...others.map((folder) => `test/${folder}/**`)],
    ...more,
  },
});

export default defineConfig(({ mode }) => ({
  // Tests run the source. The programs that they start load the build, by the same name.
  resolve: {
    alias: [
      {
        find: /^sqlite-collections$/,
        replacement: fileURLToPath(new URL('src/index.ts', import.meta.url)),
      },
      {
        find: /^sqlite-collections\/(cache|store|server|workers|react|vue|svelte)$/,
        replacement: fileURLToPath(new URL('src/$1/index.ts', import.meta.url)),
      },
    ],
  },
  test: {
    projects: [
      project('quick', ['**'], [...SLOW, 'package']),
      // These kill processes and browsers, and replace parts of `fs`.
      project('slow', SLOW, [], { isolate: true }),
      // Every thread and process then does without /proc, as on macOS.
      project('no-proc', ['reliability'], [], {
        isolate: true,
        // These are about one process and its disk, so only the long runs repeat them.
        exclude: mode === 'full' ? [] : ['**/{failing-io,leaks,limits,overflow}.test.js'],
        setupFiles: 'test/support/hide-proc.cjs',
      }),
      project('package', ['package']),
    ],
    env: mode === 'full' ? { FULL: '1' } : {},
    globalSetup: 'test/support/announce-skips.js',
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 10_000 } },
    maxWorkers: 2,
    // Otherwise each file would load the source and compile the wasm again.
    isolate: false,
  },
}));
