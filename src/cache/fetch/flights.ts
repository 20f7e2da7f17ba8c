import type { Call } from './call.js';
import { Flight } from './flight.js';

const MAX_UNSHARED = 1000;

const nameOf = (call: Call) => `${call.key} ${call.request.redirect}`;

/** The requests that are under way. */
export class Flights {
  readonly #all = new Map<Flight, string>();
  /** Those that others may join, by key and redirect mode. */
  readonly #open = new Map<string, Flight>();
  /** Keys whose last response could not be shared, so that waiting for another would only cost time. */
  readonly #unshared = new Set<string>();

  joinable(call: Call): Flight | undefined {
    const flight = this.#open.get(nameOf(call));
    return flight?.isStalled || this.#unshared.has(call.key) ? undefined : flight;
  }

  start(call: Call, isOpen: boolean): Flight {
    const name = nameOf(call);
    const flight: Flight = new Flight(() => this.#remove(flight));
    this.#all.set(flight, name);
    if (!isOpen) return flight;
    this.#open.set(name, flight);
    flight.outcome.then(
      (landed) => landed && this.#unshared.delete(call.key),
      () => {},
    );
    return flight;
  }

  /** Someone has waited for a response, and could not use it. */
  noteUnshared({ key }: Call): void {
    if (this.#unshared.size >= MAX_UNSHARED) this.#unshared.clear();
    this.#unshared.add(key);
  }

  /** Keeps the responses that are on their way for these keys from being stored. */
  outdate(prefix: string): void {
    for (const [flight, name] of this.#all) {
      if (!name.startsWith(prefix)) continue;
      flight.isOutdated = true;
      this.#remove(flight);
    }
  }

  #remove(flight: Flight): void {
    const name = this.#all.get(flight)!;
    if (this.#open.get(name) === flight) this.#open.delete(name);
    this.#all.delete(flight);
  }
}
