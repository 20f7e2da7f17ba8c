import { StorageError } from '../../../support/errors.js';

export async function loadGrpc(): Promise<never> {
  throw new StorageError('UNSUPPORTED', 'gRPC needs Node. In a browser or a Worker, use HTTP.');
}
