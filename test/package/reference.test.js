// The published declarations are the reference that an editor shows, so they must teach each call.
import ts from 'typescript';
import { expect, test } from 'vitest';
import { checker, EXPORTS } from './published.js';

/** These describe what a program gives to the library, so it is the library that calls them. */
const GIVEN = /(Like|Options)$|^(SqlJs|Native|NodeSqlite)Database$/;

/** A member is a built-in's if the built-in that its owner stands for has one of that name. */
const BUILT_INS = { PList: 'Array', PSet: 'Set', PDict: 'Map', PCache: 'Map', FileDict: 'Map' };

const isOurs = (node) => node.getSourceFile().fileName.includes('/dist/types/');
const isPublic = (node) =>
  !(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier);
const isCalled = (node) => ts.isFunctionLike(node) && !ts.isSetAccessor(node);
const hasExample = (node) =>
  ts.getJSDocTags(node).some(({ tagName }) => tagName.text === 'example');
const hasText = (node) => ts.getJSDocCommentsAndTags(node).some(({ comment }) => comment);
const resolve = (symbol) =>
  symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;

/** The type of a class itself, and that of its instances or of an interface. */
const sidesOf = (symbol) => [
  ...(symbol.flags & ts.SymbolFlags.Value ? [checker.getTypeOfSymbol(symbol)] : []),
  ...(symbol.flags & ts.SymbolFlags.Type ? [checker.getDeclaredTypeOfSymbol(symbol)] : []),
];

function builtInNames(owner) {
  const builtIn =
    BUILT_INS[owner] &&
    checker.resolveName(BUILT_INS[owner], undefined, ts.SymbolFlags.Value, false);
  const members = builtIn ? sidesOf(builtIn).flatMap((type) => type.getProperties()) : [];
  return new Set(members.map((member) => checker.symbolToString(member)));
}

/** Each function, constructor, method and accessor of an export, with its overloads. */
function* callsOf(symbol) {
  const builtIn = builtInNames(symbol.name);
  const declarationsOf = (signatures) => signatures.flatMap((each) => each.declaration ?? []);
  for (const type of sidesOf(symbol)) {
    const calls = declarationsOf(type.getCallSignatures());
    yield [`${symbol.name}()`, calls.filter((node) => !ts.isFunctionTypeNode(node))];
    yield [`new ${symbol.name}()`, declarationsOf(type.getConstructSignatures())];
    for (const member of type.getProperties()) {
      const name = checker.symbolToString(member);
      if (!builtIn.has(name)) yield [`${symbol.name}.${name}`, member.declarations ?? []];
    }
  }
}

test.each([...EXPORTS.keys()])(
  'each call of %s has an example, and each overload a text',
  (entry) => {
    const calls = EXPORTS.get(entry)
      .map(resolve)
      .filter(({ name }) => !GIVEN.test(name))
      .flatMap((symbol) => [...callsOf(symbol)])
      .map(([name, nodes]) => [
        name,
        nodes.filter((node) => isOurs(node) && isCalled(node) && isPublic(node)),
      ])
      .filter(([, overloads]) => overloads.length > 0);
    const namesWhere = (isAtFault) =>
      calls.filter(([, overloads]) => isAtFault(overloads)).map(([name]) => name);
    expect(calls.length).toBeGreaterThan(0);
    expect({
      withoutExample: namesWhere((overloads) => !overloads.some(hasExample)),
      withoutText: namesWhere((overloads) => !overloads.every(hasText)),
    }).toEqual({ withoutExample: [], withoutText: [] });
  },
);
