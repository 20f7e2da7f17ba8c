/** node/lock/lock-thread.ts as one script, so that it survives any bundler. See scripts/generate.js. */
declare const source: string;
export default source;
