import type { PoolConnection, ResultSetHeader } from 'mysql2';
import { StorageError } from '../../support/errors.js';
import { after } from '../../support/timers.js';
import { ERRNO, errnoOf, failureOf } from './errors.js';
import { sizeOf, sql, type Sql } from './sql.js';

const SET_UP = [
  sql`SET NAMES binary`,
  // By default a sort looks at the first 1,024 bytes of an entry alone.
  sql`SET SESSION autocommit = 1, sql_mode = 'STRICT_ALL_TABLES,NO_ENGINE_SUBSTITUTION', max_sort_length = 4096`,
  // A statement then sees what the last holder of a lock wrote, and locks no gaps.
  sql`SET SESSION TRANSACTION ISOLATION LEVEL READ COMMITTED`,
];

/** A statement with more parameters is for one size of batch, and not worth the server's memory. */
const MOST_PARAMETERS_KEPT = 200;

/** One connection, which one call has to itself at a time. */
export class Session {
  #maxPacket = Infinity;
  #inTransaction = false;
  #isDiscarded = false;

  constructor(
    private readonly connection: PoolConnection,
    private readonly timeout: number,
  ) {
    // The statement that is under way gets the error too, and the pool drops the connection.
    connection.on('error', () => {});
  }

  async setUp(): Promise<void> {
    try {
      for (const statement of SET_UP) await this.#send(statement);
      [[this.#maxPacket]] = await this.rows<[number]>(sql`SELECT @@max_allowed_packet`);
    } catch (error) {
      this.#discard();
      throw error;
    }
  }

  rows<Row extends unknown[]>(statement: Sql): Promise<Row[]> {
    return this.#send(statement) as Promise<Row[]>;
  }

  /** Returns how many rows were affected. */
  async change(statement: Sql): Promise<number> {
    return ((await this.#send(statement, !this.#inTransaction)) as ResultSetHeader).affectedRows;
  }

  /** Runs one statement for each of the chunks, all or none, and returns the rows affected. */
  async changeEach(chunks: Iterable<Sql>, statementOf: (chunk: Sql) => Sql): Promise<number> {
    const statements = Array.from(chunks, statementOf);
    const run = async () => {
      let count = 0;
      for (const statement of statements) count += await this.change(statement);
      return count;
    };
    return statements.length > 1 && !this.#inTransaction ? this.transaction(run) : run();
  }

  transaction<R>(work: () => Promise<R>): Promise<R> {
    return this.#within(work, true);
  }

  /** All the reads of `work` see one moment. */
  async snapshot<R>(work: () => Promise<R>): Promise<R> {
    await this.#send(sql`SET TRANSACTION ISOLATION LEVEL REPEATABLE READ`);
    return this.#within(work, false);
  }

  release(): void {
    if (!this.#isDiscarded) this.connection.release();
  }

  async #within<R>(work: () => Promise<R>, writes: boolean): Promise<R> {
    await this.#send(sql`BEGIN`);
    this.#inTransaction = true;
    try {
      const result = await work();
      await this.#send(sql`COMMIT`, writes);
      return result;
    } catch (error) {
      if (!this.#isDiscarded) await this.#send(sql`ROLLBACK`).catch(() => this.#discard());
      throw error;
    } finally {
      this.#inTransaction = false;
    }
  }

  #send(statement: Sql, commits = false): Promise<unknown> {
    const { text, values } = statement;
    return new Promise((resolve, reject) => {
      // A server answers a packet that is too large by hanging up.
      if (sizeOf(statement) > this.#maxPacket) {
        throw new StorageError(
          'TOO_BIG',
          `This takes ${sizeOf(statement)} bytes, and the MySQL server's max_allowed_packet is ${this.#maxPacket}.`,
        );
      }
      const settle = (cause: unknown, result?: unknown) => {
        cancel();
        if (!cause) {
          if (values.length > MOST_PARAMETERS_KEPT) this.connection.unprepare(text);
          return resolve(result);
        }
        const failure = failureOf(cause, commits);
        // After anything unforeseen a new connection is safer, and after a failover it finds the new writer.
        if (!Object.values(ERRNO).includes(errnoOf(failure)!)) this.#discard();
        reject(failure);
      };
      const cancel = after(this.timeout, () =>
        settle(new Error(`No answer came within the timeout of ${this.timeout} ms`)),
      );
      if (values.length > 0) this.connection.execute(text, values, settle);
      else this.connection.query(text, settle);
    });
  }

  #discard(): void {
    if (this.#isDiscarded) return;
    this.#isDiscarded = true;
    this.connection.destroy();
    // The driver only half closes the socket, which a silent server would then keep open.
    (this.connection as { stream?: { destroy(): void } }).stream?.destroy();
  }
}
