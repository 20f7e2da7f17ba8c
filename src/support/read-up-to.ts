export function joinChunks(chunks: Uint8Array[], size: number): Uint8Array {
  const all = new Uint8Array(size);
  chunks.reduce((at, chunk) => (all.set(chunk, at), at + chunk.length), 0);
  return all;
}

/** All of a stream, or `undefined` as soon as it is longer than `limit`. */
export async function readUpTo(
  stream: ReadableStream<Uint8Array>,
  limit: number,
): Promise<Uint8Array | undefined> {
  const reader = stream.getReader();
  const chunks: Uint8Array[] = [];
  for (let size = 0; size <= limit;) {
    const { done, value } = await reader.read();
    if (done) return joinChunks(chunks, size);
    chunks.push(value);
    size += value.length;
  }
  // Not awaited: for one branch of a tee, it settles only when the other ends.
  reader.cancel().catch(() => {});
}
