import fc from 'fast-check';
import { expect } from 'vitest';
import { shellQuote } from '../../src/base/shell.ts';
import { engineRuns } from '../support/properties.ts';
import { NETWORKS, runFlags, settingsOf, text } from '../support/run-flags.ts';
import { addition, useSandbox } from '../support/sandbox.ts';

const { sh, get } = useSandbox();

addition('flags, to a container, to runlike, to an equal container', { timeout: 900_000 }, async () => {
  await sh(NETWORKS);
  const record = async () => settingsOf(await get('/containers/app/json'));
  const property = fc.asyncProperty(
    runFlags,
    fc.array(text, { minLength: 1, maxLength: 2 }),
    async (flags, command) => {
      const words = [...flags, 'busybox', ...command].map(shellQuote).join(' ');
      expect(await sh(`quiet docker rm -f app; docker create --name app ${words}`)).toBe('<id>\n');
      const first = await record();
      // It is created rather than run, since not every setting can start here.
      expect(
        await sh('docker runlike app >line; quiet docker rm app; sed -i "1s/docker run/docker create/" line; sh line'),
      ).toBe('<id>\n');
      expect(await record()).toEqual(first);
    },
  );
  await fc.assert(property, engineRuns(15));
});

addition('runlike gives the networks that a container has now', async () => {
  const output = await sh(`
    quiet eval '${NETWORKS}'; quiet docker create --name app --network one busybox
    docker network connect two app; docker network disconnect one app; docker runlike app
    docker network disconnect two app; docker runlike app
  `);
  expect(output).toBe('docker run --name app --network two busybox\ndocker run --name app --network none busybox\n');
});

addition('runlike detaches a compose service', async () => {
  expect(await sh('quiet docker create --name app -l com.docker.compose.service=app busybox; docker runlike app')).toBe(
    'docker run -d --name app -l com.docker.compose.service=app busybox\n',
  );
});
