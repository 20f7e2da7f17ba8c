// `(user) => (user.name = 'Ann')` and `(user) => user.name` may change nothing and return the same.
// Only their source tells the slip from the intent.

/** What gives a callback its result. An edit is one of its first parameter. */
export type Ending =
  | 'only undefined'
  | 'edit'
  | 'edit that gives its object'
  | 'edit after a call'
  | 'method'
  | 'return'
  | 'other';

const TEXT = /(["'`])(?:\\.|(?!\1)[^\\])*\1|\/\/.*|\/\*[^]*?\*\//g;
const PARAMETER = /^(?:function\s*)?(?:[\w$]*\s*\()?\s*([\w$]+)/;
const ASSIGNS = /^([-+*/%&|^?<>]{0,3}=(?![=>])|\+\+$|--$)/;
const GIVES_OTHER =
  /\.(push|pop|shift|unshift|splice|delete|set(UTC)?(Time|Date|Month|FullYear|Hours|Minutes|Seconds))\(\)$/;
const GIVES_OBJECT = /\.(add|set|sort|reverse|fill|copyWithin|assign)\(\)$/;

/** By source, since each call usually brings a new closure. */
const known = new Map<string, Ending>();

export function endingOf(callback: object): Ending {
  const source = Function.prototype.toString.call(callback);
  if (known.size > 200) known.clear();
  if (!known.has(source))
    known.set(source, read(source.replace(TEXT, (text) => (text[0] === '/' ? '' : '0'))));
  return known.get(source)!;
}

function read(source: string): Ending {
  if (/^\(\)\s*=>\s*(undefined|void 0)$/.test(source)) return 'only undefined';
  let body = inner(source);
  const isExplicit = /\breturn\b/.test(outline(body));
  if (isExplicit) body = body.slice(outline(body).lastIndexOf('return') + 'return'.length);
  body = body.trim().replace(/;$/, '');
  while (/^\( *\)$/.test(outline(body))) body = body.slice(1, -1).trim();
  const parts = outline(body).replace(/\s+/g, '').split(',');
  const last = parts.at(-1)!;

  const [, prefix, root, path, rest] =
    /^(delete|\+\+|--)?([\w$]*)((?:\??\.[\w$]+|\[\]|\(\))*)([^]*)/.exec(last)!;
  if (root === PARAMETER.exec(source)?.[1] && path) {
    const isAssignment = prefix !== undefined || (ASSIGNS.test(rest) && !/^[<>]=/.test(rest));
    if (isAssignment) return 'edit';
    if (!rest && GIVES_OTHER.test(path))
      return path.slice(0, -2).includes('()') ? 'edit after a call' : 'edit';
  }
  if (!rest && GIVES_OBJECT.test(path)) return 'edit that gives its object';
  if (isExplicit || parts.length > 1) return 'return';
  return !rest && /\.[\w$]+\(\)$/.test(path) ? 'method' : 'other';
}

/** The body of a function, without its braces. */
function inner(source: string): string {
  const shape = outline(source);
  const arrow = shape.indexOf('=>');
  const body = source.slice(arrow < 0 ? shape.lastIndexOf('{') : arrow + 2).trim();
  return body.startsWith('{') ? body.slice(1, -1) : body;
}

/** The same text, with spaces for all that is inside brackets. */
function outline(code: string): string {
  let depth = 0;
  return code.replace(/[^]/g, (char) => {
    if (')]}'.includes(char)) depth--;
    const shown = depth === 0 ? char : ' ';
    if ('([{'.includes(char)) depth++;
    return shown;
  });
}
