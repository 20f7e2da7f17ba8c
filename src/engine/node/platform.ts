// What `#platform` is in Node.
import { readFileSync } from 'node:fs';

export { createTemporaryFile } from './disk-file.js';
export { deleteStorage, resolveLocation } from './file-location.js';
export { openStorage } from './file-storage.js';
export { onExit } from './on-exit.js';

export async function loadBytes(location: string): Promise<BufferSource> {
  if (!/^https?:/.test(location)) {
    return readFileSync(location.startsWith('file:') ? new URL(location) : location);
  }
  const response = await fetch(location);
  if (!response.ok) throw new Error(`${location} answered ${response.status}`);
  return response.arrayBuffer();
}
