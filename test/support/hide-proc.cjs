// Makes Linux look like macOS to the library, here and in the threads and programs started from here.
const fs = require('node:fs');
const threads = require('node:worker_threads');

Object.defineProperty(process, 'platform', { value: 'darwin' });
for (const name of ['readFileSync', 'readlinkSync']) {
  const real = fs[name];
  fs[name] = (path, ...rest) => real(/^\/proc\//.test(path) ? '/no-such-file' : path, ...rest);
}

const preload = `--require ${JSON.stringify(__filename)}`;
if (!process.env.NODE_OPTIONS?.includes(preload)) {
  process.env.NODE_OPTIONS = `${process.env.NODE_OPTIONS ?? ''} ${preload}`;
}

// The lock thread takes neither flags nor environment from its process.
const { Worker } = threads;
threads.Worker = class extends Worker {
  constructor(source, options) {
    super(options?.eval ? `require(${JSON.stringify(__filename)});${source}` : source, options);
  }
};
