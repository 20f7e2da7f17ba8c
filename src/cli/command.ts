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
