/** Runs a file operation that may lose a race. Returns false if it fails with one of `codes`. */
export function attempt(operation: () => unknown, ...codes: string[]): boolean {
  try {
    operation();
    return true;
  } catch (error) {
    if (codes.includes((error as NodeJS.ErrnoException).code!)) return false;
    throw error;
  }
}
