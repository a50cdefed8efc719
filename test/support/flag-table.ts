import { describe, expect, test } from 'vitest';
import { declaredFlags } from './commands.ts';
import { fakeEngine } from './fake-engine.ts';
import { isBerth } from './shell.ts';

/** Marks a row that Docker's CLI cannot confirm: the flag, or this effect of it, is berth's own. */
export const own = (row) => Object.assign(row, { isOwn: true });

function parsed(body) {
  try {
    return JSON.parse(body);
  } catch {
    return body;
  }
}

/**
 * Tests, on a recording engine, what each flag of a command puts into a request. BERTH_TEST_CLI lets docker confirm it.
 *
 *   command    its words, such as "network create"
 *   args       what follows the flags
 *   before     shell lines to run first, such as those that write a file
 *   routes     the engine's answers, and `headers` those of its ping
 *   request    the route of the call to look at
 *   rows       [flags, what that call's { query, headers, body } must hold, and does not hold without the flags]
 *   noRequest  the flags that change no request, each with the place where it is tested
 */
export function flagTable({ command, args = '', before = '', routes, headers, request, rows, noRequest = {} }) {
  const requestFor = async (flags) => {
    const engine = await fakeEngine(routes, { headers });
    const output = await engine.shCli(`${before}\ndocker ${command} ${flags} ${args}`);
    const call = engine.callsTo(request).at(-1);
    expect(call, `no ${request} was sent; the command printed: ${output}`).toBeDefined();
    return { query: call.query, headers: call.headers, body: parsed(call.body) };
  };
  let plain: ReturnType<typeof requestFor> | undefined;

  describe(command, () => {
    for (const row of rows) {
      const [flags, expected] = row;
      test.skipIf(row.isOwn && !isBerth)(flags, async () => {
        expect(await requestFor(flags)).toMatchObject(expected);
        // Some commands send nothing without a flag.
        plain ??= requestFor('').catch(() => ({}));
        expect(await plain).not.toMatchObject(expected);
      });
    }

    test('every flag has a row', async () => {
      const named = [...rows.map(([flags]) => flags), ...Object.keys(noRequest)].map((line) => line.split(/[ =]/)[0]);
      const declared = (await declaredFlags(command)).map(({ long }) => `--${long}`);
      expect(declared.filter((name) => !named.includes(name))).toEqual([]);
    });
  });
}
