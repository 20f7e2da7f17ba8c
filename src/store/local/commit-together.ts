import type { Database } from '../../core.js';

export type Outcome = { result: unknown } | { error: unknown };

/**
 * Runs actions in one commit, since a commit costs more than a small write. Each must be atomic by
 * itself, and none fails for another's sake.
 */
export function commitTogether(db: Database, actions: (() => unknown)[]): Outcome[] {
  if (actions.length > 1) {
    try {
      return db.transaction(() => actions.map((action) => ({ result: action() })));
    } catch (error) {
      // Each would wait as long again.
      if ((error as { code?: string }).code === 'LOCKED') return actions.map(() => ({ error }));
    }
  }
  return actions.map((action) => {
    try {
      return { result: action() };
    } catch (error) {
      return { error };
    }
  });
}
