import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { fakeEngine } from '../support/fake-engine.ts';

const SHELLS = {
  bash: ['bash --norc -i', 'source <(docker completion bash)'],
  zsh: ['zsh -d -i', 'autoload compinit; compinit -u; source <(docker completion zsh)'],
  fish: ['fish --no-config -i', 'docker completion fish | source'],
};

const TYPED = {
  'sto\tw\t': 'stop web',
  'start \t': 'start idle',
  'run --cap-a\tX': 'run --cap-add X',
  'run --restart=unl\t': 'run --restart=unless-stopped',
  'run busybox:la\t': 'run busybox:latest',
  'ps -f stat\tpau\t': 'ps -f status=paused',
  'run --env-file var\t': 'run --env-file vars.env',
};

for (const [name, [start, load]] of Object.entries(SHELLS)) {
  const isInstalled = process.platform === 'linux' && !spawnSync(name, ['--version']).error;

  test.skipIf(!isInstalled)(`Tab completes in ${name}`, async () => {
    const engine = await fakeEngine({
      'GET /containers/json': [
        { Names: ['/web'], State: 'running' },
        { Names: ['/idle'], State: 'exited' },
      ],
      'GET /images/json': [{ RepoTags: ['busybox:latest'] }],
    });
    // Each completed line is turned into an echo of itself, by going to its start and typing there.
    const keys = Object.keys(TYPED).map(
      (line, done) => `printf 'docker ${line} >>lines\\001echo \\r'; eventually '[ $(wc -l <lines) -gt ${done} ]' >&2`,
    );
    const output = await engine.sh(`
      touch vars.env .zshrc
      (printf '%s\\r' '${load}; touch lines'; eventually 'test -e lines' >&2; ${keys.join('; ')}; printf 'exit\\r') | quiet terminal '${start}'
      cat lines`);
    expect(output).toBe(
      Object.values(TYPED)
        .map((line) => `docker ${line}\n`)
        .join(''),
    );
  });
}
