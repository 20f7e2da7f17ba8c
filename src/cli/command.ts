import { describe } from '../support/describe.js';

export interface Command {
  summary: string;
  /** As the help shows them: `<needed>`, or `[optional]`. */
  operands: string[];
  options?: Record<string, { type: 'string' | 'boolean' }>;
  /** The rest of the command's help. */
  details?: string;
  run(
    operands: string[],
    options: Record<string, string | boolean | undefined>,
  ): void | Promise<void>;
}

/** The command was not called as it must be, which has an exit code of its own. */
export class UsageError extends Error {}

/** The value of an option that has only a few. */
export function choice<T extends string>(
  noun: string,
  given: string | boolean | undefined,
  choices: readonly T[],
): T | undefined {
  if (given === undefined || choices.includes(given as T)) return given as T | undefined;
  throw new UsageError(
    `There is no ${noun} ${describe(given)}. Choose from ${choices.join(', ')}.`,
  );
}
