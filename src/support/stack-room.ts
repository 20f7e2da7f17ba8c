// A stack overflow can strike at any call, also inside SQLite or a `finally`, where nothing could
// put our state right. So each call first makes sure that it has all the stack that it needs.

/** V8 needs 40 KB to compile a function at its first call. The rest is for our frames and SQLite's. */
const ROOM = 64_000;
/** More would make the module too large for some browsers to compile at once. */
const SLOTS = 800;
const FRAMES = ROOM / (8 * SLOTS);

/** Compiling the fast probe costs about as much as this many calls of the plain one. */
const CALLS_TO_PAY = 300;

let padding: number[] | undefined;
let calls = 0;
let probe: () => unknown = plainProbe;

/** Throws the engine's own error of a stack overflow, before anything has been changed. */
export function checkStackRoom(): void {
  probe();
}

export function isStackOverflow(error: unknown): boolean {
  return /call stack size|too much recursion/i.test(String((error as Error | undefined)?.message));
}

/** It takes microseconds, since it writes all that it reserves. */
function plainProbe(): void {
  Reflect.apply(nothing, undefined, (padding ??= new Array<number>(ROOM / 8).fill(0)));
  if (++calls !== CALLS_TO_PAY) return;
  try {
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(probeModule()));
    probe = (exports.p as (frames: number) => number).bind(undefined, FRAMES - 1);
  } catch {
    // Wasm may not be compiled here.
  }
}

function nothing(): void {}

/**
 * A function that calls itself `n` times. A branch that is never taken keeps many results alive at
 * once, which gives it a large frame that is checked against the limit, and never written.
 */
function probeModule(): Uint8Array<ArrayBuffer> {
  const [I32, F64, IF, ELSE, END, CALL, GET, CONST] = [0x7f, 0x7c, 4, 5, 11, 16, 0x20, 0x41];
  const [IS_LESS, SUBTRACT, ADD, TO_F64] = [0x48, 0x6b, 0xa0, 0xb7];
  const sized = (bytes: number[]) =>
    [(bytes.length & 0x7f) | 0x80, bytes.length >> 7].concat(bytes);
  const times = (count: number, code: number[]) =>
    Array.from({ length: count * code.length }, (_, i) => code[i % code.length]);
  const body = [0, GET, 0, CONST, 0, IS_LESS, IF, F64].concat(
    times(SLOTS, [GET, 0, CALL, 0]),
    times(SLOTS - 1, [ADD]),
    [
      ELSE,
      GET,
      0,
      IF,
      F64,
      GET,
      0,
      CONST,
      1,
      SUBTRACT,
      CALL,
      0,
      ELSE,
      GET,
      0,
      TO_F64,
      END,
      END,
      END,
    ],
  );
  const sections = [
    [1, 1, 0x60, 1, I32, 1, F64], // The type,
    [3, 1, 0], // the function,
    [7, 1, 1, 'p'.charCodeAt(0), 0, 0], // its export,
    [10, 1].concat(sized(body)), // and its code.
  ];
  const header = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
  return Uint8Array.from(
    header.concat(...sections.map((each) => [each[0]].concat(sized(each.slice(1))))),
  );
}
