import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { expect, test } from 'vitest';

/** A folder may import only from the folders before it. docs/architecture.md explains what each one is for. */
const SHARED = 'base values flags format engine streams config archive listings cli verbs';
const FEATURES =
  'registry contexts images send networks plugins containers helpers debug forward volumes upgrade selection prune logs builder swarm stack system doctor';
const LAYERS = [
  ...SHARED.split(' ').map((name) => join('src', name)),
  ...FEATURES.split(' ').map((name) => join('src/features', name)),
  'commands',
];

const sources = ['src', 'commands']
  .flatMap((top) => readdirSync(top, { recursive: true }).map((file) => join(top, file)))
  .filter((file) => file.endsWith('.ts') && file !== join('src', 'main.ts'));
const layerOf = (file) => LAYERS.findIndex((layer) => file.startsWith(layer + sep));
const importsOf = (file) =>
  [...readFileSync(file, 'utf8').matchAll(/(?:from |import\()'(\.[^']*\.ts)'/g)].map(([, target]) =>
    relative('.', join(dirname(file), target)),
  );
const importsWhere = (isWrong) =>
  sources.flatMap((file) =>
    importsOf(file)
      .filter((target) => isWrong(file, target))
      .map((target) => `${file} -> ${target}`),
  );

test('every file belongs to a layer', () => {
  expect(sources.filter((file) => layerOf(file) < 0)).toEqual([]);
});

test('no file imports from a later layer', () => {
  expect(importsWhere((file, target) => layerOf(target) > layerOf(file))).toEqual([]);
});

test('there are no import cycles, even among type imports', () => {
  const cleared = new Set();
  const circleFrom = (file, trail) => {
    if (trail.includes(file)) return [...trail.slice(trail.indexOf(file)), file].join(' -> ');
    if (cleared.has(file)) return undefined;
    cleared.add(file);
    return importsOf(file)
      .map((target) => circleFrom(target, [...trail, file]))
      .find(Boolean);
  };
  expect(sources.flatMap((file) => circleFrom(file, []) ?? [])).toEqual([]);
});

test('code that builds a request never calls the engine', () => {
  const buildsRequest = (file) => file.split(sep).includes('request');
  const importsCalls = (file) => /^import (?!type)[^;]*\/engine\/(?!types)/m.test(readFileSync(file, 'utf8'));
  expect(sources.filter((file) => buildsRequest(file) && importsCalls(file))).toEqual([]);
});

test('only main.ts uses process.argv, process.env and process.exit', () => {
  expect(sources.filter((file) => /process\.(argv|env|exit)/.test(readFileSync(file, 'utf8')))).toEqual([]);
});
