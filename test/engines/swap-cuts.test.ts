import { expect } from 'vitest';
import { addition, useSandbox } from '../support/sandbox.ts';
import { RELEASES, RealRun } from '../support/simulation/real-engine.ts';

const { sh, env } = useSandbox();

const PLAIN = { restartPolicy: 'always', state: 'running', stopTime: 0, crashTime: 100, autoRemove: false };

/** By default every fourth call is cut. CUT_EVERY=1 cuts each in turn. */
const STRIDE = Number(process.env.CUT_EVERY ?? 4);

addition.for([
  { command: 'recreate', release: 'good', kind: 'lost reply', first: 0 },
  { command: 'recreate', release: 'crashes', kind: 'lost reply', first: 1 },
  { command: 'replace', release: 'good', kind: 'lost request', first: 2 },
  { command: 'replace', release: 'crashes', kind: 'lost request', first: 3 },
])(
  'a $kind during $command leaves the service running when the release is "$release"',
  { timeout: 1_800_000 },
  async ({ command, release, kind, first }, { annotate }) => {
    await sh(RELEASES);
    let cuts = 0;
    for (let at = first % STRIDE; ; at += STRIDE, cuts++) {
      const run = new RealRun(env().DOCKER_HOST, { ...PLAIN, command, release, faults: [{ kind, at }] });
      const { exitCode, afterCommand, journal } = await run.play();
      if (run.struck.length === 0) break;
      const context = `call ${at}: ${run.output}`;
      expect(afterCommand, context).toMatchObject({
        isRunning: true,
        release: exitCode === 0 ? 2 : 1,
        hasVolume: true,
        restartPolicy: 'always',
        leftovers: [],
      });
      // Only a cut before anything has changed may keep a good release out.
      const wasUntouched = journal === 'start ';
      expect(exitCode === 0, context).toBe(release === 'good' && !wasUntouched);
      expect(journal, context).toMatch(/^(start (signal saved|(signal )?crash) )*start $/);
    }
    await annotate(`${cuts} cuts`);
    expect(cuts * STRIDE).toBeGreaterThan(20);
  },
);
