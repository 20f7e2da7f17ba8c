const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.e+-]*/gi;

/** Rewrites the numbers of a JSON text as they are spelt, which parsing it would lose. */
export function mapJsonNumbers(text: string, map: (number: string) => string): string {
  return text.replace(TOKEN, (token) => (token[0] === '"' ? token : map(token)));
}
