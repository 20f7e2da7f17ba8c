import type { Driver, Settings, Synchronous } from '../../drivers/driver.js';
import { reportUncaught } from '../../support/errors.js';
import { Catalogue } from '../catalogue/catalogue.js';
import { Gate } from '../transactions/gate.js';

export interface HandleOptions extends Settings {
  busyTimeout: number;
  onError?: (error: Error) => void;
}

/** What a connection knows of a handle on it. */
export interface AttachedHandle {
  readonly options: HandleOptions;
  cleanUp(): void;
  close(): void | Promise<void>;
}

const BY_STRICTNESS: Synchronous[] = ['full', 'normal', 'off'];

/** One open database in this thread, shared by all the handles on it. */
export class Connection {
  readonly gate: Gate;
  readonly catalogue: Catalogue;
  readonly handles = new Set<AttachedHandle>();
  #closed = false;

  constructor(
    readonly driver: Driver,
    private readonly onClose: () => void,
  ) {
    this.gate = new Gate(driver);
    this.catalogue = new Catalogue(this.gate);
  }

  attach(handle: AttachedHandle): void {
    this.handles.add(handle);
    this.driver.configure(this.#settings());
  }

  /** The last handle to go closes the database. If saving fails, it stays open with its changes. */
  detach(handle: AttachedHandle): void | Promise<void> {
    const { driver, handles } = this;
    handles.delete(handle);
    if (handles.size > 0) driver.configure(this.#settings());
    const close = () => this.closeIfUnused(handle.options.busyTimeout);
    return driver.background && !driver.isReplaced()
      ? driver.background.flush().then(close)
      : close();
  }

  closeIfUnused(busyTimeout: number): void {
    if (this.handles.size > 0 || this.#closed) return;
    this.#closed = true;
    this.onClose();
    this.driver.close(busyTimeout);
  }

  /** Gives an error that no call is waiting for to each `onError`. Returns whether there was one. */
  report(error: Error, another?: (error: Error) => void): boolean {
    const listeners = new Set(Array.from(this.handles, (each) => each.options.onError));
    listeners.add(another).delete(undefined);
    for (const onError of listeners) {
      try {
        onError!(error);
      } catch (thrown) {
        reportUncaught(thrown);
      }
    }
    return listeners.size > 0;
  }

  #settings(): Settings {
    const all = [...this.handles].map((handle) => handle.options);
    return {
      readOnly: all.every((options) => options.readOnly),
      synchronous: BY_STRICTNESS.find((mode) => all.some((each) => each.synchronous === mode))!,
      cacheSize: all.reduce((largest, options) => Math.max(largest, options.cacheSize), 0),
    };
  }
}
