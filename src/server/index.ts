/**
 * A store over HTTP and gRPC.
 *
 * @module sqlite-collections/server
 */
export { createHandler, type HandlerOptions } from './create-handler.js';
export { serveGrpc, type GrpcOptions, type GrpcServer } from './grpc/serve-grpc.js';
