// Records with a value that JSON lacks, against the same with the plain value nearest to it.
import { inChild, inFolder, interleavedFigures, verdict } from './support/measure.js';

const WORK = new URL('peers/work.js', import.meta.url).href;
const PAIRS = { Map: 'object', Set: 'array', bigint: 'string', undefined: 'null' };

export const main = () =>
  inFolder((path) => {
    let folders = 0;
    const run = (kind) => () =>
      inChild(WORK, 'measure', ['sqlite-collections', path(`${folders++}`), kind]);
    for (const [kind, twin] of Object.entries(PAIRS)) {
      const rounds = Number(process.env.ROUNDS ?? 5);
      const [rich, plain] = interleavedFigures(rounds, run(kind), run(twin));
      for (const work of ['set', 'bulk', 'get', 'iterate'])
        verdict(`${work} with ${kind}, against ${twin}`, rich[work] / plain[work], {
          atLeast: 0.6,
        });
    }
  });
