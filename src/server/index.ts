/**
 * A store over HTTP and gRPC.
 *
 * @module sqlite-collections/server
 */
export { createHandler } from './create-handler.js';
export { type HandlerOptions } from './handler-options.js';
export { serveGrpc, type GrpcOptions, type GrpcServer } from './grpc/serve-grpc.js';
