// https://www.sqlite.org/rescode.html

export const OK = 0;
export const ERROR = 1;
export const BUSY = 5;
export const LOCKED = 6;
export const NOMEM = 7;
export const READONLY = 8;
export const IOERR = 10;
export const CORRUPT = 11;
export const NOTFOUND = 12;
export const FULL = 13;
export const TOOBIG = 18;
export const CONSTRAINT = 19;
export const MISMATCH = 20;
export const NOTADB = 26;
export const ROW = 100;
export const DONE = 101;
export const IOERR_SHORT_READ = 522;
