import { guard, type Owner } from './guard.js';

// Object.freeze alone would ignore assignments in sloppy mode, and leave Maps, Sets and Dates open.
const FROZEN: Owner = {
  change() {
    throw new TypeError(
      "This value is from a collection with reads: 'frozen'. Store a changed copy, or use modify().",
    );
  },
  seal: Object.freeze,
};

export function freeze(value: unknown): unknown {
  return guard(value, FROZEN);
}
