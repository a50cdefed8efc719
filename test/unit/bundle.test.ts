import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { fakeEngine } from '../support/fake-engine.ts';
import { launcher } from '../support/shell.ts';

/** Runs the launcher, and reports what it loaded, whether it touched Node's streams, and what V8 optimised. */
async function observe(args) {
  const engine = await fakeEngine({ 'GET /containers/json': [] });
  return engine.sh(`
    echo 'for (const name of ["stdin", "stdout", "stderr"]) Object.defineProperty(process, name, { get: () => process.moduleLoadList.push("touched " + name) });
      process.on("exit", () => require("fs").writeFileSync("loaded", process.moduleLoadList.join("\\n")))' >spy.cjs
    node --trace-wasm-compilation-times --require ./spy.cjs -- ${launcher} ${args} | grep -o -e Liftoff -e TurboFan | sort -u
    grep -x -E 'NativeModule (assert|child_process|crypto|http|http2|net|tls|tty|worker_threads|zlib)|touched .*' loaded`);
}

test("help loads no networking modules, and does not touch Node's standard streams", async () => {
  expect(await observe('run --help')).toBe('');
});

test("an engine call loads none of undici's optional parts, and V8 does not optimise the HTTP parser", async () => {
  expect(await observe('ps -q')).toBe('Liftoff\nNativeModule net\n');
});

test("the bundle leaves out undici's fetch", () => {
  expect(readFileSync(launcher, 'utf8')).not.toContain('undici/lib/web/');
});

test("the YAML parser's debugging variables do not reach stdout", async () => {
  const { sh } = await fakeEngine({});
  const output = await sh(`echo 'services: {a: {image: x}}' | LOG_STREAM=1 LOG_TOKENS=1 docker stack config -c -`);
  expect(output).toBe('version: "3.13"\nservices:\n  a:\n    image: x\n');
});

test('inspecting many objects sets only flags that V8 knows, and keeps the objects in order', async () => {
  const names = Array.from({ length: 30 }, (_, index) => `c${index}`);
  const { sh } = await fakeEngine(Object.fromEntries(names.map((Id) => [`GET /containers/${Id}/json`, { Id }])));
  expect(await sh(`docker inspect -f {{.Id}} ${names.join(' ')} 2>&1`)).toBe(`${names.join('\n')}\n`);
});
