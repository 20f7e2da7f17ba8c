// The whole program of the lock thread. scripts/generate.js bundles it into a string.
import { parentPort } from 'node:worker_threads';
import { deliver } from './lock-desk.js';

parentPort!.on('message', deliver);
