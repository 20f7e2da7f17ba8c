import fs from 'node:fs';

/** Runs `body` with functions of `fs` wrapped: each wrapper gets the real one, then the arguments. */
export function withPatchedFs(wrappers, body) {
  const real = { ...fs };
  let inside = false;
  for (const [name, wrapper] of Object.entries(wrappers)) {
    fs[name] = (...args) => {
      if (inside) return real[name](...args);
      inside = true;
      try {
        return wrapper(real[name], ...args);
      } finally {
        inside = false;
      }
    };
  }
  try {
    return body();
  } finally {
    for (const name of Object.keys(wrappers)) fs[name] = real[name];
  }
}
