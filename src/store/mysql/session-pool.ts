import type { Pool, PoolConnection } from 'mysql2';
import { after, settlesWithin } from '../../support/timers.js';
import { closedStore } from '../backend.js';
import { ERRNO, errnoOf, failureOf } from './errors.js';
import { Session } from './session.js';

const MOST_ATTEMPTS = 20;

/** Lends connections. One that breaks is dropped, and a later call opens another. */
export class SessionPool {
  readonly #pool: Pool;
  readonly #sessions = new WeakMap<PoolConnection, Session>();
  readonly #underWay = new Set<Promise<unknown>>();
  #isClosed = false;

  constructor(
    pool: Pool,
    private readonly timeout: number,
  ) {
    this.#pool = pool;
  }

  /** `work` is run again after a deadlock, which undoes its transaction, and after nothing else. */
  async use<R>(work: (session: Session) => Promise<R>): Promise<R> {
    if (this.#isClosed) throw closedStore();
    const result = this.#attempt(work);
    this.#underWay.add(result);
    try {
      return await result;
    } finally {
      this.#underWay.delete(result);
    }
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.allSettled(this.#underWay);
    await settlesWithin(new Promise((resolve) => this.#pool.end(resolve)), this.timeout);
  }

  async #attempt<R>(work: (session: Session) => Promise<R>): Promise<R> {
    for (let attempt = 1; ; attempt++) {
      const session = await this.#take();
      try {
        return await work(session);
      } catch (error) {
        if (errnoOf(error) !== ERRNO.deadlock || attempt === MOST_ATTEMPTS) throw error;
      } finally {
        session.release();
      }
      await new Promise<void>((resolve) => after(Math.random() * attempt ** 2, resolve));
    }
  }

  async #take(): Promise<Session> {
    const connection = await new Promise<PoolConnection>((resolve, reject) =>
      this.#pool.getConnection((error, given) =>
        error ? reject(failureOf(error)) : resolve(given),
      ),
    );
    let session = this.#sessions.get(connection);
    if (session) return session;
    session = new Session(connection, this.timeout);
    await session.setUp();
    this.#sessions.set(connection, session);
    return session;
  }
}
