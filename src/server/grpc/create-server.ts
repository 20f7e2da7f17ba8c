import type { Server, ServerInterceptor, ServerWritableStream } from '@grpc/grpc-js';
import { loadGrpc } from '#grpc';
import { unordered } from '../../store/served.js';
import { ERROR_HEADER } from '../../store/wire.js';
import type { Guard } from '../access.js';
import { eventsService } from './events-service.js';
import type { Method, Store } from './method.js';
import { objectsService } from './objects-service.js';
import { setsService } from './sets-service.js';
import { failureOf, type Failure } from './statuses.js';
import { storeService } from './store-service.js';

type Call = ServerWritableStream<Uint8Array, Uint8Array>;

/** Escaped, a message still fits in the 8 KiB that clients allow for trailers. */
const MAX_DETAILS = 700;

/** A server with every method, which does not listen yet. */
export async function createServer(
  store: Store,
  guard: Guard,
  maxBodyBytes: number,
  onError: (error: unknown) => void,
): Promise<Server> {
  const { grpc, toBuffer } = await loadGrpc();

  function statusOf({ status, type, message }: Failure) {
    const metadata = new grpc.Metadata();
    metadata.set(ERROR_HEADER, type);
    // The library throws if it cannot escape the text.
    const details = message.slice(0, MAX_DETAILS).replace(/\p{Surrogate}/gu, '\uFFFD');
    return { code: grpc.status[status], details, metadata };
  }

  /** An interceptor can refuse a call before its message is read. */
  const admit: ServerInterceptor = ({ path }, call) =>
    new grpc.ServerInterceptingCall(call, {
      start: (listen) =>
        listen({
          onReceiveMetadata(metadata, next) {
            const get = (name: string) =>
              name === 'host' ? call.getHost() : (metadata.get(name)[0]?.toString() ?? null);
            const message = guard({ headers: { get }, url: '' }, path);
            if (message === undefined) next(metadata);
            else call.sendStatus(statusOf({ status: 'UNAUTHENTICATED', type: 'IO', message }));
          },
        }),
    });

  /** The caller gets its answer even if `onError` throws. */
  function report(error: unknown): void {
    try {
      onError(error);
    } catch (thrown) {
      console.error(thrown);
    }
  }

  async function answer(method: Method, call: Call): Promise<void> {
    try {
      for await (const message of method(unordered(store), call.request)) {
        if (!call.cancelled && !call.write(message)) await roomIn(call);
        if (call.cancelled) return;
      }
      call.end();
    } catch (error) {
      call.emit('error', statusOf(failureOf(error, report)));
    }
  }

  const server = new grpc.Server({
    'grpc.max_receive_message_length': maxBodyBytes === Infinity ? -1 : maxBodyBytes,
    interceptors: [admit],
  });
  for (const [path, method] of [
    ...objectsService,
    ...setsService,
    ...eventsService,
    ...storeService,
  ]) {
    const handle = (call: Call) => void answer(method, call);
    server.register(path, handle, toBuffer, (bytes): Uint8Array => bytes, 'serverStream');
  }
  return server;
}

/** So that a slow reader does not make a list pile up in memory. */
function roomIn(call: Call): Promise<void> {
  return new Promise((resolve) => {
    const done = () => (call.off('drain', done).off('cancelled', done), resolve());
    call.on('drain', done).on('cancelled', done);
  });
}
