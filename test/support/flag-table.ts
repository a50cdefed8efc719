import { createServer } from 'node:http';
import { isDeepStrictEqual } from 'node:util';
import { describe, expect, test } from 'vitest';
import { splitWords } from '../../src/base/shell.ts';
import { declaredFlags } from './commands.ts';
import { fakeEngine } from './fake-engine.ts';
import { cli, isBerth, launcher, temporaryFolder } from './shell.ts';

/** Marks a row that Docker's CLI cannot confirm, because only berth has the flag or this effect of it. */
export const own = (row) => Object.assign(row, { isOwn: true });

function parsed(body) {
  try {
    return JSON.parse(body);
  } catch {
    return body;
  }
}

/** Whether a line has only words and quotes, so that it can run without a shell. */
const isPlain = (line) => !/[$`<>|;&*?~{(\n]/.test(line.replace(/'[^']*'/g, ''));

async function runHere(socket, line) {
  const { runInProcess } = await import('./in-process.ts');
  const env = { DOCKER_HOST: `unix://${socket}`, DOCKER_CONFIG: temporaryFolder() };
  const { stdout, stderr } = await runInProcess(splitWords(line), env);
  return stdout + stderr;
}

/**
 * Tests what each flag of a command puts into a request. BERTH_TEST_CLI can run the same rows with docker.
 *
 *   command    the command's words, such as "network create"
 *   args       the arguments that follow the flags
 *   before     shell lines to run first, such as those that write a file
 *   routes     the fake engine's replies. `headers` adds headers to its reply to a ping
 *   request    the route of the call to check
 *   rows       [flags, expected]. The call's { query, headers, body } must match with the flags, and not without them.
 *              Use { output } for a flag that changes only what is printed.
 *   noRequest  the flags that change no request, each with the place where it is tested
 *   variants   further rows that need other settings: [{ rows, and any of the settings above }]
 *   inherits   a command whose own table covers the flags that it shares with this one
 *   inProcess  false starts berth as a child process. By default it runs in the test's process, which is much faster
 */
export function flagTable({ variants = [], noRequest = {}, inherits, ...table }) {
  const parts = [table, ...variants.map((variant) => ({ ...table, ...variant }))];
  describe(table.command, () => {
    for (const part of parts) testRows(part);

    test('every flag has a row', async () => {
      const lines = [...parts.flatMap(({ rows }) => rows.map(([flags]) => flags)), ...Object.keys(noRequest)];
      const named = lines.map((line) => line.split(/[ =]/)[0]);
      const inherited = inherits ? await declaredFlags(inherits) : [];
      const declared = (await declaredFlags(table.command)).filter((flag) => !inherited.includes(flag));
      expect(declared.map(({ long }) => `--${long}`).filter((name) => !named.includes(name))).toEqual([]);
    });
  });
}

function testRows({ command, args = '', before = '', routes, headers, request, rows, inProcess = true }) {
  const requestFor = async (flags) => {
    const server = createServer();
    const line = `${command} ${flags} ${args}`;
    // Only a child process can open the file descriptor of a process substitution.
    const engine = await fakeEngine(routes, { headers, server, inProcess: inProcess && !line.includes('<(') });
    const needsNoShell = inProcess && cli === launcher && !before && isPlain(line);
    const output = await (needsNoShell ? runHere(server.address(), line) : engine.shCli(`${before}\ndocker ${line}`));
    const call = engine.callsTo(request).at(-1);
    expect(call, `no ${request} was sent; the command printed: ${output}`).toBeDefined();
    return { query: call.query, headers: call.headers, body: parsed(call.body), output };
  };
  let plain: ReturnType<typeof requestFor> | undefined;

  for (const row of rows) {
    const [flags, expected] = row;
    test.skipIf(row.isOwn && !isBerth)(flags, async () => {
      expect(await requestFor(flags)).toMatchObject(expected);
      // Some commands send nothing without a flag.
      plain ??= requestFor('').catch((error) => {
        if (error.name !== 'AssertionError') throw error;
        return {};
      });
      expect(await plain).not.toMatchObject(expected);
    });
  }
}

/** For use in rows. Expects the `filters` parameter to have exactly these values under each name. */
export function filters(wanted) {
  const asSet = (values) => Object.fromEntries([values].flat().map((value) => [value, true]));
  return {
    query: { filters: json(Object.fromEntries(Object.entries(wanted).map(([name, values]) => [name, asSet(values)]))) },
  };
}

/** For use in rows. Matches a string that is this value as JSON, with its keys in any order. */
export function json(value) {
  return expect.toSatisfy((text) => isDeepStrictEqual(parsed(text), value), `the JSON ${JSON.stringify(value)}`);
}

/** For use in rows. Expects the command's output to contain this text. */
export const prints = (text) => ({ output: expect.stringContaining(text) });
