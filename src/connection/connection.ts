import type { Driver, Settings, Synchronous } from '../drivers/driver.js';
import { Catalogue } from './catalogue.js';
import { Gate } from './gate.js';
import type { Handle } from './handle.js';

const BY_STRICTNESS: Synchronous[] = ['full', 'normal', 'off'];

/** One open database in this thread, shared by all the handles on it. */
export class Connection {
  readonly gate: Gate;
  readonly catalogue: Catalogue;
  readonly handles = new Set<Handle>();

  constructor(
    readonly driver: Driver,
    private readonly onClose: () => void,
  ) {
    this.gate = new Gate(driver);
    this.catalogue = new Catalogue(this.gate);
  }

  attach(handle: Handle): void {
    this.handles.add(handle);
    this.driver.configure(this.#settings());
  }

  /** The last handle to go closes the database. */
  detach(handle: Handle): void | Promise<void> {
    this.handles.delete(handle);
    if (this.handles.size > 0) return this.driver.configure(this.#settings());
    this.onClose();
    return this.driver.close(handle.options.busyTimeout);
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
