import { EventEmitter, once } from 'node:events';
import SuperJSON from 'superjson';
import { expect } from 'vitest';

/** A tab, through the agent in whatever page it shows. It emits `load`, `left` and what the page `tell`s as `told`. */
export class Tab extends EventEmitter {
  uncaught = [];
  #socket;
  #pending = new Map();
  #ids = 0;

  connect(socket) {
    this.#socket = socket;
    const asked = (this.#pending = new Map());
    socket.on('message', (data) => {
      const { id, value, error, uncaught, told } = SuperJSON.parse(`${data}`);
      if (uncaught !== undefined) this.uncaught.push(uncaught);
      else if (id === undefined) this.emit('told', told);
      else if (error) asked.get(id).reject(new Error(error));
      else asked.get(id).resolve(value);
    });
    socket.on('error', () => {});
    socket.on('close', () => {
      for (const { reject } of asked.values())
        reject(new Error('The page left before it answered.'));
      if (this.#socket === socket) this.#socket = undefined;
      this.emit('left');
    });
    this.emit('load');
  }

  /** Runs a function with one argument, or a script, and gives its result. */
  evaluate(code, argument) {
    const [id, isFunction] = [++this.#ids, typeof code === 'function'];
    return new Promise((resolve, reject) => {
      this.#pending.set(id, { resolve, reject });
      this.#socket.send(
        SuperJSON.stringify({ id, source: isFunction ? `(${code})` : code, isFunction, argument }),
      );
    });
  }

  waitForFunction(code, argument) {
    return expect.poll(() => this.evaluate(code, argument), { timeout: 30_000 }).toBeTruthy();
  }

  /** Runs code that makes the page leave, and waits for the next one, or with `'left'` only for this to go. */
  async leave(code, argument, until = 'load') {
    const happened = once(this, until);
    await Promise.all([
      happened,
      this.evaluate(code, argument).catch(
        (error) => /left before/.test(error) || Promise.reject(error),
      ),
    ]);
  }

  reload() {
    return this.leave('location.reload()');
  }

  async close() {
    if (this.#socket) await this.leave('close()', undefined, 'left');
  }
}
