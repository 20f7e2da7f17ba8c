const given = new Set<string>();

/** For a likely slip that a program could also mean, and so is not refused. */
export function warnOnce(message: string, topic = message): void {
  if (given.has(topic)) return;
  given.add(topic);
  console.warn(`sqlite-collections: ${message}`);
}
