import { prefixed } from './indexed-db.js';
import { journalPrefix } from './local-journal.js';

/** From a tab that is leaving with writes that are not saved. The first release sends it too. */
const LEAVING = 'leaving';

export interface PageEvents {
  /** Another tab has saved, or may have while this one was not listening. */
  news(): void;
  /** Another tab has made an entry. */
  entry(): void;
  /** Another tab is leaving its entries behind. */
  left(): void;
  hidden(): void;
  /** This page is leaving or being frozen, and may come back. */
  suspended(): void;
  resumed(): void;
}

/** What a database hears from the page or worker that it is in, and from other tabs. */
export class Page {
  readonly #listening = new AbortController();
  #channel: BroadcastChannel | undefined;

  constructor(name: string, events: PageEvents) {
    if (typeof BroadcastChannel === 'function') {
      this.#channel = new BroadcastChannel(prefixed(name));
      this.#channel.onmessage = ({ data }) => (data === LEAVING ? events.left() : events.news());
    }
    if (typeof document !== 'object') return;
    const options = { signal: this.#listening.signal };
    document.addEventListener(
      'visibilitychange',
      () => (document.hidden ? events.hidden() : events.news()),
      options,
    );
    addEventListener('pagehide', events.suspended, options);
    addEventListener('pageshow', events.resumed, options);
    document.addEventListener('freeze', events.suspended, options);
    document.addEventListener('resume', events.resumed, options);
    const onStorage = ({ key, newValue }: StorageEvent) =>
      newValue !== null && key?.startsWith(journalPrefix(name)) && events.entry();
    addEventListener('storage', onStorage, options);
  }

  get isClosed(): boolean {
    return this.#listening.signal.aborted;
  }

  announceSave(): void {
    this.#channel?.postMessage(null);
  }

  announceLeaving(): void {
    this.#channel?.postMessage(LEAVING);
  }

  close(): void {
    this.#listening.abort();
    this.#channel?.close();
    this.#channel = undefined;
  }
}
