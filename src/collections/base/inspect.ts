import type { Core } from '../core/core.js';

interface InspectOptions {
  depth?: number | null;
  maxArrayLength?: number | null;
}
export type Inspect = (value: unknown, options: InspectOptions) => string;

/** The `console.log` form: the size and the first items. It never throws. */
export function inspectCore(
  core: Core,
  depth: number | null,
  options: InspectOptions,
  inspect: Inspect,
): string {
  const { className: name, holds } = core.setup;
  if (depth !== null && depth < 0) return `[${name}]`;
  const shown = Math.max(
    0,
    options.maxArrayLength === null ? Infinity : (options.maxArrayLength ?? 100),
  );
  const show = (value: unknown) => inspect(value, { ...options, depth: depth && depth - 1 });
  try {
    const { size } = core;
    const items: unknown[] = [];
    for (const item of shown > 0 ? core.contents() : []) if (items.push(item) >= shown) break;
    if (holds === 'items') {
      items.length = size;
      return `${name}(${size}) ${inspect(items, { ...options, depth })}`;
    }
    const parts = items.map((item) =>
      holds === 'entries' ? (item as unknown[]).map(show).join(' => ') : show(item),
    );
    if (size > shown) parts.push(`... ${size - shown} more item${size - shown > 1 ? 's' : ''}`);
    const line = parts.join(', ');
    const body =
      line.length <= 72 && !line.includes('\n')
        ? line && ` ${line} `
        : `\n${parts.join(',\n').replace(/^/gm, '  ')}\n`;
    return `${name}(${size}) {${body}}`;
  } catch (error) {
    const { code, message } = error as Error & { code?: string };
    return `${name} <${code ?? message}>`;
  }
}
