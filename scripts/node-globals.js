// Injected into the Node build, since test environments such as Jest's jsdom hide these globals.
export { Buffer } from 'node:buffer';
export { TextDecoder, TextEncoder } from 'node:util';
