import type { Core } from './core.js';
import { KINDS } from './kinds.js';

const SHOWN = 10;

interface InspectOptions {
  depth?: number | null;
}
export type Inspect = (value: unknown, options: InspectOptions) => string;

/** The `console.log` form: the size and the first few items. It never throws. */
export function inspectCore(
  core: Core,
  depth: number | null,
  options: InspectOptions,
  inspect: Inspect,
): string {
  const { name, holds } = KINDS[core.setup.kind];
  if (depth !== null && depth < 0) return `[${name}]`;
  const show = (value: unknown) => inspect(value, { ...options, depth: depth && depth - 1 });
  try {
    const { size } = core;
    const parts: string[] = [];
    for (const item of core.contents()) {
      parts.push(holds === 'entries' ? (item as unknown[]).map(show).join(' => ') : show(item));
      if (parts.length === SHOWN) break;
    }
    if (size > SHOWN) parts.push(`... ${size - SHOWN} more`);
    const [open, close] = holds === 'items' ? '[]' : '{}';
    const line = parts.join(', ');
    const body =
      line.length <= 72 && !line.includes('\n')
        ? line && ` ${line} `
        : `\n${parts.join(',\n').replace(/^/gm, '  ')}\n`;
    return `${name}(${size}) ${open}${body}${close}`;
  } catch (error) {
    const { code, message } = error as Error & { code?: string };
    return `${name} <${code ?? message}>`;
  }
}
