// Finds the small faults (mutants) that scripts/mutate.mjs puts into a source file.
import { readFileSync } from 'node:fs';
import { SourceMap } from 'node:module';

const SWAPPED_OPERATORS = {
  '&&': '||',
  '||': '&&',
  '===': '!==',
  '!==': '===',
  '<': '<=',
  '<=': '<',
  '>': '>=',
  '>=': '>',
  '+': '-',
  '-': '+',
};

const SWAPPED_METHODS = { some: 'every', every: 'some', min: 'max', max: 'min' };

const REMOVABLE_STATEMENTS = ['ExpressionStatement', 'ThrowStatement', 'ContinueStatement', 'BreakStatement'];

/** The replacements for one syntax node. `text` gives the code of a node. */
function replacementsFor(node, text) {
  const { type, operator } = node;
  if (type === 'IfStatement' || type === 'ConditionalExpression') return [[node.test, `!(${text(node.test)})`]];
  if ((type === 'LogicalExpression' || type === 'BinaryExpression') && SWAPPED_OPERATORS[operator])
    return [[node, `((${text(node.left)}) ${SWAPPED_OPERATORS[operator]} (${text(node.right)}))`]];
  if (type === 'UnaryExpression' && operator === '!') return [[node, `(${text(node.argument)})`]];
  if (type === 'Literal' && typeof node.value === 'boolean') return [[node, String(!node.value)]];
  if (type === 'MemberExpression' && !node.computed && Object.hasOwn(SWAPPED_METHODS, node.property.name))
    return [[node.property, SWAPPED_METHODS[node.property.name]]];
  if (REMOVABLE_STATEMENTS.includes(type) || (type === 'ReturnStatement' && !node.argument)) return [[node, ';']];
  return [];
}

function* nodesIn(value) {
  if (typeof value?.type === 'string') yield value;
  if (value && typeof value === 'object') for (const child of Object.values(value)) yield* nodesIn(child);
}

/**
 * Every mutant of a TypeScript file, as { line, original, replacement, code() }. The types are stripped first, so that
 * a JavaScript parser can read the file. `code()` gives the whole mutated file, which is still valid TypeScript.
 */
export async function mutantsOf(path) {
  const [{ transform }, { parseAstAsync }] = await Promise.all([import('esbuild'), import('vite')]);
  const { code, map } = await transform(readFileSync(path, 'utf8'), {
    loader: 'ts',
    sourcemap: true,
    tsconfigRaw: { compilerOptions: { verbatimModuleSyntax: true, useDefineForClassFields: true } },
  });
  const sourceMap = new SourceMap(JSON.parse(map));
  const text = ({ start, end }) => code.slice(start, end);
  const lineOf = ({ start }) => {
    const before = code.slice(0, start).split('\n');
    return sourceMap.findEntry(before.length - 1, before.at(-1).length).originalLine + 1;
  };
  return [...nodesIn(await parseAstAsync(code))]
    .flatMap((node) => replacementsFor(node, text))
    .map(([node, replacement]) => ({
      line: lineOf(node),
      original: text(node),
      replacement,
      code: () => code.slice(0, node.start) + replacement + code.slice(node.end),
    }));
}
