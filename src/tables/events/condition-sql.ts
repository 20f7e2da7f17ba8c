// SQL that keeps every event that meets a condition, and few others. It cannot be exact: SQLite's
// paths cannot spell every key, and the reading of a decimal can be off in the last place in an SQLite that is not ours.
import type { Cell } from '../../model/cell.js';
import type { Condition } from '../../model/event-request.js';

/** A Durable Object allows 100 parameters, and patterns of 50 bytes. */
const MAX_CONDITIONS = 20;
const MAX_PATTERN = 50;

type Clause = [sql: string, ...parameters: Cell[]];

export function conditionSql(conditions: Condition[]): { where: string; parameters: Cell[] } {
  const clauses = conditions
    .filter(({ key }) => key !== '' && isVerbatim(key))
    .slice(0, MAX_CONDITIONS)
    .map(clauseOf);
  return joined(clauses);
}

/** For our own SQLite, and events with no `\u` escape: just those that meet the conditions, if SQL can say that. */
export function exactConditionSql(
  conditions: Condition[],
): ReturnType<typeof conditionSql> | undefined {
  const clauses = conditions.map(exactClauseOf);
  if (conditions.length > MAX_CONDITIONS || clauses.includes(undefined)) return undefined;
  return joined(clauses as Clause[]);
}

function joined(clauses: Clause[]) {
  return {
    where: clauses.map(([sql]) => ` AND ${sql}`).join(''),
    parameters: clauses.flatMap(([, ...parameters]) => parameters),
  };
}

export const pathOf = (key: string): string => `$."${key}"`;

function exactClauseOf(condition: Condition): Clause | undefined {
  if (condition.key === '' || !isVerbatim(condition.key)) return undefined;
  const [path, not] = [pathOf(condition.key), condition.negated ? 'NOT ' : ''];
  if (condition.of === 'dimensions') {
    const { min = -Infinity, max = Infinity, open } = condition;
    const value = '(dimensions ->> ?) + 0.0';
    if (open) return [`${not}(${value} > ? AND ${value} < ?)`, path, min, path, max];
    return [`${value} ${not}BETWEEN ? AND ?`, path, min, max];
  }
  const { text, glob = '*' } = condition;
  if (!isVerbatim(text ?? glob) || glob.length > MAX_PATTERN) return undefined;
  if (text !== undefined) return [`${not}metadata ->> ? = ?`, path, text];
  return [`metadata ->> ? ${not}GLOB ?`, path, glob.replace(/[?[]/g, '[$&]')];
}

/** Whether JSON writes this text with no escape. */
const isVerbatim = (text: string) => JSON.stringify(text).length === text.length + 2;

const slack = (bound: number) => Math.abs(bound) * 1e-12 + 1e-300;

function clauseOf(condition: Condition): Clause {
  const path = pathOf(condition.key);
  const { negated } = condition;
  if (condition.of === 'dimensions') {
    const { min = -Infinity, max = Infinity } = negated ? {} : condition;
    const bounds = [min - slack(min), max + slack(max)].map((bound, i) =>
      Number.isNaN(bound) ? [min, max][i] : bound,
    );
    return ['dimensions ->> ? BETWEEN ? AND ?', path, ...bounds];
  }
  // `->` gives a string as it stands in the JSON, quotes and escapes included.
  const { text, glob } = condition;
  if (text !== undefined && isVerbatim(text)) {
    return [`metadata -> ? ${negated ? '!=' : '='} ?`, path, `"${text}"`];
  }
  const pattern = `"${glob?.replace(/[?[]/g, '[$&]')}"`;
  if (
    glob !== undefined &&
    isVerbatim(glob) &&
    /^[ -~]*$/.test(glob) &&
    pattern.length <= MAX_PATTERN
  ) {
    if (!negated) return ['metadata -> ? GLOB ?', path, pattern];
    return ["(metadata -> ? NOT GLOB ? OR instr(metadata, '\\'))", path, pattern];
  }
  return ['metadata -> ? IS NOT NULL', path];
}
