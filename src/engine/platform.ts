import type { Backups } from './draft.js';
import type { EventLoop } from './event-loop.js';
import type { DatabaseStorage } from './storage.js';

/** All that differs between Node and browsers. The build chooses which one `#platform` is. */
export interface Platform {
  /** The one name of a database, however the user spelt it. */
  resolveLocation(location: string): string;
  openStorage(location: string, readOnly: boolean): DatabaseStorage;
  /** Present where a storage cannot be opened synchronously. */
  loadStorage?(location: string, readOnly: boolean, timeout: number): Promise<DatabaseStorage>;
  deleteStorage(location: string, timeout: number): void | Promise<void>;
  /** Present where there are files. */
  readonly backups?: Backups;
  readonly eventLoop: EventLoop;
  /** Runs `tidy` when this thread ends in good order. Returns what cancels that. */
  onExit?(tidy: () => void): () => void;
  /** Present where several threads or processes can share a file. */
  readonly threads?: {
    newIdentity(): string;
    /** `undefined` where the system cannot tell. */
    isRunning(identity: string): boolean | undefined;
    sleep(milliseconds: number): void;
    /** Milliseconds that no test framework fakes. */
    now(): number;
  };
  loadBytes(location: string): Promise<BufferSource>;
}

export async function fetchBytes(url: string): Promise<ArrayBuffer> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url} answered ${response.status}`);
  return response.arrayBuffer();
}
