import fs from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { tempFolder } from '../support/files.js';
import { command, pack } from '../support/packed.js';
import { ROOT } from '../support/programs.js';

const { exports, bin } = JSON.parse(fs.readFileSync(`${ROOT}package.json`));
const ENTRIES = Object.keys(exports).filter((path) => !path.endsWith('.json'));
const tool = (name, ...args) => command(ROOT, `${ROOT}node_modules/.bin/${name}`, ...args);

/** Each export's declarations without their comments, and those of whatever else they refer to. */
function apiReport() {
  const files = ENTRIES.map((entry) => ROOT + exports[entry].types.import);
  const program = ts.createProgram(files, { module: ts.ModuleKind.NodeNext, types: [] });
  const checker = program.getTypeChecker();
  const printer = ts.createPrinter({ removeComments: true });
  const resolve = (symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const isOurs = (node) => node.getSourceFile().fileName.includes('/dist/types/');
  const statementOf = (node) => ts.findAncestor(node, (each) => ts.isSourceFile(each.parent));
  const exported = files.map((file) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file))),
  );
  const symbols = new Set(exported.flat().map(resolve));
  const texts = [];
  for (const symbol of symbols) {
    for (const statement of symbol.declarations.map(statementOf)) {
      texts.push([
        symbol.name,
        printer.printNode(ts.EmitHint.Unspecified, statement, statement.getSourceFile()),
      ]);
      (function visit(node) {
        const found = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
        const [declaration] = (found && resolve(found).declarations) || [];
        const isTopLevel =
          declaration &&
          (ts.isVariableDeclaration(declaration) || declaration === statementOf(declaration));
        if (isTopLevel && isOurs(declaration)) symbols.add(resolve(found));
        ts.forEachChild(node, visit);
      })(statement);
    }
  }
  const undocumented = exported
    .flat()
    .map(resolve)
    .filter((symbol) => symbol.getDocumentationComment(checker).length === 0);
  const lists = ENTRIES.map(
    (entry, i) =>
      `# sqlite-collections${entry.slice(1)}\n\n${exported[i]
        .map(({ name }) => name)
        .sort()
        .join('\n')}`,
  );
  const declarations = texts
    .sort(([a], [b]) => (a < b ? -1 : Number(a > b)))
    .map(([, text]) => text);
  return {
    text: `${[...lists, '# Declarations', ...declarations].join('\n\n')}\n`,
    undocumented: undocumented.map(({ name }) => name),
  };
}

test('the public surface is what the report says, all of it documented and none of it any', async () => {
  const { text, undocumented } = apiReport();
  expect([undocumented, text.match(/.*\bany\b.*/g)]).toEqual([[], null]);
  await expect(text).toMatchFileSnapshot('api-report.txt');
});

test('publint and are-the-types-wrong find nothing, and the tarball holds only what users need', () => {
  const tarball = pack(tempFolder());
  expect(tool('publint', tarball, '--strict', '--level', 'warning')).toContain('All good');
  expect(tool('attw', tarball, '--no-definitely-typed')).toContain('No problems found');
  const names = command(ROOT, 'tar', '-tzf', tarball).replaceAll('package/', '').split('\n');
  expect(
    names.filter(
      (name) =>
        !/^(dist\/.*\.(c?js|d\.c?ts|json|txt)|docs\/(guides\/)?[\w-]+\.(md|svg|png)|(README|CHANGELOG|CONTRIBUTING)\.md|LICENSE|package\.json)$/.test(
          name,
        ),
    ),
  ).toEqual([]);
  expect(
    names.filter((name) => /^dist\/types\/(tables|connection|drivers|codec|library)/.test(name)),
  ).toEqual([]);
  expect(names).toContain(bin['sqlite-collections']);
});

test('each bundled package has its licence, and the main entry has none of the optional ones', () => {
  const notices = fs.readFileSync(`${ROOT}dist/THIRD-PARTY-NOTICES.txt`, 'utf8');
  const packagesIn = (file) =>
    new Set(
      fs
        .readFileSync(join(ROOT, 'dist/node', file), 'utf8')
        .match(/(?<=^\/\/ node_modules\/)(@[^/]+\/)?[^/]+/gm),
    );
  for (const name of [
    'sql.js',
    ...fs.readdirSync(`${ROOT}dist/node`).flatMap((file) => [...packagesIn(file)]),
  ])
    expect(notices).toContain(`${name} `);
  expect([...packagesIn('library.cjs')].sort()).toEqual(['superjson']);
});

test('TypeDoc has no warnings', () => {
  expect(tool('typedoc', '--out', tempFolder())).toMatch(/html generated/i);
});
