import type * as GrpcJs from '@grpc/grpc-js';
import { messageOf, StorageError } from '../../../support/errors.js';

export interface Grpc {
  grpc: typeof GrpcJs;
  /** We encode messages ourselves, and the library wants them in a Buffer. */
  toBuffer: (bytes: Uint8Array) => Buffer;
}

export async function loadGrpc(): Promise<Grpc> {
  try {
    // Inside `try`, and with this comment, a bundler does without it when it is not installed.
    const grpc = await import(/* webpackIgnore: true */ '@grpc/grpc-js');
    return { grpc, toBuffer: (bytes) => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length) };
  } catch (cause) {
    throw new StorageError(
      'UNSUPPORTED',
      `gRPC needs a package that could not be loaded. Run "npm install @grpc/grpc-js". (${messageOf(cause).split('\n')[0]})`,
      { cause },
    );
  }
}
