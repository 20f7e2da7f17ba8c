// The Cloudflare Worker that runs the suites on Durable Object storage.
import * as main from 'sqlite-collections';
import { PCache } from 'sqlite-collections/cache';
import { conformance } from '../conformance/suite.js';
import { runAll } from './borrowing.js';
import { visit } from './visit.js';

const library = { ...main, PCache };

export class Host {
  constructor({ storage }) {
    this.storage = storage;
  }

  async fetch({ url }) {
    const { storage } = this;
    if (url.endsWith('visit')) return Response.json(visit(new library.Database(storage)));
    const sql = (text) => [...storage.sql.exec(text).raw()];
    const undo = new Error();
    const own = {
      connection: storage,
      sql,
      commit: (body) => storage.transactionSync(body),
      rollBack(body) {
        try {
          storage.transactionSync(() => {
            body();
            throw undo;
          });
        } catch (error) {
          if (error !== undo) throw error;
        }
      },
    };
    const emptied = () => {
      const tables = sql(
        `SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT GLOB '_cf_*'`,
      );
      for (const [name] of tables) sql(`DROP TABLE "${name.replaceAll('"', '""')}"`);
      return own;
    };
    const results = await runAll(library, conformance, emptied, { numRuns: 12 });
    // If our wasm could run here, the above would not show that nothing needs it.
    results.push(
      await library.ready().then(
        () => 'wasm compiled',
        () => 'ok',
      ),
    );
    return Response.json(results);
  }
}

export default {
  fetch: (request, { HOST }) =>
    HOST.get(HOST.idFromName(new URL(request.url).pathname)).fetch(request),
};
