import { Database } from '../library.js';
import type { Command } from './command.js';

export const restore: Command = {
  summary: 'Replace all of a database with a backup',
  operands: ['<file>', '<backup>'],
  details:
    '\nThe backup is checked first, and never changed. A damaged <file> is kept as <file>.damaged-1.',
  async run([file, backup]) {
    await Database.restore(file, backup);
    console.log(`Restored ${file} from ${backup}.`);
  },
};
