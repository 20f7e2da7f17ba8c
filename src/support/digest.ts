import { sha256 } from '@noble/hashes/sha2';
import { bytesToHex } from '@noble/hashes/utils';

const encoder = new TextEncoder();

export const toBytes = (data: string | Uint8Array): Uint8Array =>
  typeof data === 'string' ? encoder.encode(data) : data;

/** 128 bits of SHA-256, in hex. */
export function digest(data: string | Uint8Array): string {
  return bytesToHex(sha256(toBytes(data)).subarray(0, 16));
}

/** For two texts of one length. It takes as long wherever they differ. */
export function sameInConstantTime(a: string, b: string): boolean {
  let difference = 0;
  for (let i = 0; i < a.length; i++) difference |= a.charCodeAt(i) ^ b.charCodeAt(i);
  return difference === 0;
}
