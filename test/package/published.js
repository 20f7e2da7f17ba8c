import fs from 'node:fs';
import ts from 'typescript';
import { ROOT } from '../support/programs.js';

const { name, exports } = JSON.parse(fs.readFileSync(`${ROOT}package.json`));
const files = Object.entries(exports)
  .filter(([, targets]) => targets.types)
  .map(([path, { types }]) => [name + path.slice(1), ROOT + types.import]);
const program = ts.createProgram(
  files.map(([, file]) => file),
  { module: ts.ModuleKind.NodeNext, lib: ['lib.esnext.d.ts'], types: [] },
);

export const checker = program.getTypeChecker();

/** The symbols that each entry's published declarations export, by the name it is imported under. */
export const EXPORTS = new Map(
  files.map(([entry, file]) => [
    entry,
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file))),
  ]),
);
