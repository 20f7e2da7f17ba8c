import type { Core } from './core.js';
import { CLASS_NAMES } from './setup.js';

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
  const { kind } = core.setup;
  const name = CLASS_NAMES[kind];
  if (depth !== null && depth < 0) return `[${name}]`;
  const show = (value: unknown) => inspect(value, { ...options, depth: depth && depth - 1 });
  try {
    const { size } = core;
    const parts: string[] = [];
    for (const item of core.contents()) {
      parts.push(kind === 'dict' ? (item as unknown[]).map(show).join(' => ') : show(item));
      if (parts.length === SHOWN) break;
    }
    if (size > SHOWN) parts.push(`... ${size - SHOWN} more`);
    const [open, close] = kind === 'list' ? '[]' : '{}';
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
