import { backUp, databaseLink, pathOf } from '../library.js';
import type { Command } from './command.js';
import { openToRead } from './tables.js';

export const backup: Command = {
  summary: 'Copy a database, while others go on using it',
  operands: ['<file>', '<backup>'],
  details: '\nThe copy is checked for damage before it replaces an earlier backup.',
  async run([file, target]) {
    const db = openToRead(file);
    await backUp(databaseLink.handleOf(db), pathOf('backup', target), true);
    console.log(`Backed up ${file} to ${target}.`);
  },
};
