import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { copyStore, type CopyProgress } from '../store/copy-store.js';
import { DIRECTORY, openStore } from '../store/local/open-store.js';
import { isMysqlUrl, mayHavePassword } from '../store/locations.js';
import { describe } from '../support/describe.js';
import { UsageError, type Command } from './command.js';
import { openNamedStore, STORE } from './named-store.js';
import { counted, Progress } from './progress.js';

const summaryOf = ({ objects, entries, events }: CopyProgress) =>
  `${counted(objects, 'object')}, ${counted(entries, 'set member')} and ${counted(events, 'event')}`;

export const copy: Command = {
  summary: 'Copy a store, such as from a folder into MySQL',
  operands: ['<from>', '[to]'],
  options: { replace: { type: 'boolean' } },
  details: `
  --replace   First drop those namespaces of the target that the source has too

Each store is a folder or a mysql:// URL. The default for the target is
${STORE}, which keeps a password off the command line.
Stop other writers first. After an interruption, run it again with --replace.`,
  async run([source, target], { replace }) {
    if (!(target ?? process.env[STORE])) throw new UsageError(`Name the target, or set ${STORE}.`);
    // Opening it would make an empty store, and the copy would seem to have worked.
    if (!isMysqlUrl(source) && !mayHavePassword(source) && !existsSync(join(source, DIRECTORY)))
      throw new Error(`There is no store in the folder ${describe(source)}.`);
    await using from = await openStore(source);
    await using to = await openNamedStore(target);
    const progress = new Progress();
    const done = await copyStore(from, to, {
      replace: Boolean(replace),
      onProgress: (now) =>
        progress.show(
          () => `${now.namespaces} of ${now.totalNamespaces} namespaces: ${summaryOf(now)}`,
        ),
    }).finally(() => progress.end());
    console.log(`Copied ${summaryOf(done)} in ${counted(done.namespaces, 'namespace')}.`);
  },
};
