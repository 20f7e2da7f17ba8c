// Loaded before a guide's program, to change its surroundings and leave its text as it is.
import { syncBuiltinESMExports } from 'node:module';
import timers from 'node:timers/promises';
import { PDict, PList, PSet, PSortedSet } from 'sqlite-collections';

const { NOW, DIE_AFTER_WRITE = Infinity } = process.env;

// The clock stands still, so that a lease ends only when a test says so. Pauses are short.
if (NOW) Date.now = () => Number(NOW);
const sleep = timers.setTimeout;
timers.setTimeout = (ms) => sleep(ms / 50);
syncBuiltinESMExports();

// The process is killed as the given one of its writing calls returns.
let writes = 0;
for (const [{ prototype }, names] of [
  [PDict, ['set', 'update']],
  [PList, ['extend']],
  [PSet, ['add', 'delete']],
  [PSortedSet, ['add', 'delete']],
]) {
  for (const name of names) {
    const write = prototype[name];
    prototype[name] = function (...args) {
      const result = write.apply(this, args);
      if (++writes === Number(DIE_AFTER_WRITE)) process.kill(process.pid, 'SIGKILL');
      return result;
    };
  }
}
