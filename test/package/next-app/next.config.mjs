import { fileURLToPath } from 'node:url';

export default {
  reactCompiler: true,
  turbopack: { root: fileURLToPath(new URL('..', import.meta.url)) },
};
