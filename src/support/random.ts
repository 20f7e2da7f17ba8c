/** A positive 47-bit integer: unique in practice, and six bytes in SQLite. */
export function randomId(): number {
  // Not Math.random, which tests and simulations replace with a seeded one.
  const [high, low] = crypto.getRandomValues(new Uint32Array(2));
  return (high >>> 17) * 2 ** 32 + low + 1;
}

export function randomToken(): string {
  return randomId().toString(36);
}
