/**
 * A store over HTTP.
 *
 * @module sqlite-collections/server
 */
export { createHandler, type HandlerOptions } from './create-handler.js';
