import { readFileSync } from 'node:fs';
import { sleep } from '../../support/node/sleep.js';
import { fetchBytes, type Platform } from '../platform.js';
import { readBackup } from './backup/read-backup.js';
import { writeBackup } from './backup/write-backup.js';
import { eventLoop } from './event-loop.js';
import { deleteStorage, resolveLocation } from './file-location.js';
import { openStorage } from './file-storage.js';
import { isRunning, newIdentity } from './lock/thread-identity.js';

export const platform: Platform = {
  resolveLocation,
  openStorage,
  deleteStorage,
  backups: { read: readBackup, write: writeBackup },
  eventLoop,
  threads: { newIdentity, isRunning, sleep, now: () => process.uptime() * 1000 },
  // Signals are left alone: a process that one ends leaves its WAL for the next open.
  onExit(tidy) {
    process.on('exit', tidy);
    return () => process.off('exit', tidy);
  },
  async loadBytes(location) {
    if (/^https?:/.test(location)) return fetchBytes(location);
    return readFileSync(location.startsWith('file:') ? new URL(location) : location);
  },
};
