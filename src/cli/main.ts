import '../index.js';
import { parseArgs } from 'node:util';
import { describeLocation, mayHavePassword } from '../store/locations.js';
import { describe } from '../support/describe.js';
import { messageOf } from '../support/errors.js';
import { withHome } from '../support/node/paths.js';
import { backup } from './backup.js';
import { check } from './check.js';
import { UsageError, type Command } from './command.js';
import { copy } from './copy.js';
import { dump } from './dump.js';
import { load } from './load.js';
import { ls } from './ls.js';
import { restore } from './restore.js';
import { serve } from './serve.js';

/** The build fills this in. */
declare const VERSION: string;

const COMMANDS: Record<string, Command> = { serve, ls, dump, load, check, backup, restore, copy };

/** The others would take a URL for a path, and show its password in their errors. */
const TAKE_URLS = [serve, copy];

const usageOf = (name: string) => `sqlite-collections ${name} ${COMMANDS[name].operands.join(' ')}`;

const HELP = `Usage: sqlite-collections <command> [options]

${Object.entries(COMMANDS)
  .map(
    ([name, { operands, summary }]) => `  ${`${name} ${operands.join(' ')}`.padEnd(30)}${summary}`,
  )
  .join('\n')}

  -h, --help                    Show this, or the options of a command
  -v, --version                 Show the version

The exit code is 0 for success, 1 for a failure and 2 for wrong usage.`;

async function main([name, ...args]: string[]): Promise<void> {
  if (['-h', '--help', 'help'].includes(name)) return console.log(HELP);
  if (['-v', '--version'].includes(name)) return console.log(VERSION);
  if (!Object.hasOwn(COMMANDS, name)) throw new UsageError(`${whyNoCommand(name)}\n\n${HELP}`);
  const command = COMMANDS[name];
  const wrongUsage = (problem: string) => new UsageError(`${problem}\nUsage: ${usageOf(name)}`);
  let parsed;
  try {
    parsed = parseArgs({
      args,
      allowPositionals: true,
      options: { ...command.options, help: { type: 'boolean', short: 'h' } },
    });
  } catch (error) {
    throw wrongUsage(messageOf(error).split('. To specify')[0]);
  }
  const { values, positionals } = parsed;
  if (values.help)
    return console.log(
      `Usage: ${usageOf(name)}\n\n${command.summary}.\n${command.details ?? ''}`.trimEnd(),
    );
  const missing = command.operands[positionals.length];
  if (missing?.startsWith('<')) throw wrongUsage(`${missing} is missing.`);
  if (positionals.length > command.operands.length)
    throw wrongUsage(`${describeLocation(positionals.at(-1))} is one argument too many.`);
  if (!TAKE_URLS.includes(command) && positionals.some(mayHavePassword))
    throw wrongUsage(`${name} takes files, and no URL.`);
  // No shell expands a `~` that is in quotes or in a service's settings.
  const operands = positionals.map((text, i) =>
    command.operands[i] === '<table>' ? text : withHome(text),
  );
  await command.run(operands, values);
}

function whyNoCommand(name: string | undefined): string {
  if (name === undefined) return 'A command is needed.';
  if (mayHavePassword(name)) return 'A command must come before the URL.';
  return `There is no command ${describe(name)}.`;
}

// A reader that has had enough, such as `head`, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') console.error(`sqlite-collections: ${error.message}`);
  process.exit(error.code === 'EPIPE' ? process.exitCode : 1);
});

main(process.argv.slice(2)).catch((error: unknown) => {
  console.error(`sqlite-collections: ${messageOf(error)}`);
  process.exitCode = error instanceof UsageError ? 2 : 1;
});
