import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { expect, test } from 'vitest';

/** A folder imports only from those before it. docs/architecture.md says what each is for. */
const LAYERS =
  'base values flags format engine streams config archive spec listings cli lifecycle logs build cluster doctor commands'.split(
    ' ',
  );

const sources = ['src', 'commands']
  .flatMap((top) => readdirSync(top, { recursive: true }).map((file) => join(top, file)))
  .filter((file) => file.endsWith('.ts') && file !== join('src', 'main.ts'));
const layerOf = (file) => LAYERS.indexOf(file.split(sep)[file.startsWith('src') ? 1 : 0]);

test('imports point one way', () => {
  const upward = sources.flatMap((file) =>
    [...readFileSync(file, 'utf8').matchAll(/(?:from |import\()'(\.[^']*\.ts)'/g)]
      .map(([, target]) => relative('.', join(dirname(file), target)))
      .filter(
        (target) =>
          layerOf(target) > layerOf(file) ||
          (layerOf(file) === LAYERS.indexOf('spec') && /engine.(?!types)/.test(target)),
      )
      .map((target) => `${file} -> ${target}`),
  );
  expect(upward).toEqual([]);
});

test('only main.ts reads the arguments and the environment, and exits', () => {
  expect(sources.filter((file) => /process\.(argv|env|exit)/.test(readFileSync(file, 'utf8')))).toEqual([]);
});
