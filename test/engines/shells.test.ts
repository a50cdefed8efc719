import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { fakeEngine } from '../support/fake-engine.ts';
import { temporaryFolder } from '../support/shell.ts';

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

/** The engine accepts each of these as the name of a network. */
const PUNCTUATION = String.raw`p !"#$%&'()*+,-./:;<=>?@[\]^_{|}~ é\\ !! end`;
const SUBSTITUTIONS = 'sub $HOME $(touch ran) `touch ran`; touch ran';
const NETWORKS = [
  PUNCTUATION,
  SUBSTITUTIONS,
  'my net',
  'my other',
  ':colon',
  '~root',
  '#hash',
  '=ls',
  `'single'`,
  '"double"',
];

/** Maps the keys that are typed after "network rm" to the single argument that completion must produce. */
const TYPED_NAMES = {
  'p\t': PUNCTUATION,
  '"p\t': PUNCTUATION,
  "'p\t": PUNCTUATION,
  'p\\ \\!\\"\\#\\$\t': PUNCTUATION,
  'sub\t': SUBSTITUTIONS,
  '"sub\t': SUBSTITUTIONS,
  'my\\ n\t': 'my net',
  '"my o\t': 'my other',
  ':c\t': ':colon',
  '\\~r\t': '~root',
  '\\#\t': '#hash',
  "\\'\t": `'single'`,
  '"\\"\t': '"double"',
  "''\\''\t": `'single'`,
};

/**
 * Types each line into a real shell, after "docker". Resolves to the arguments of each completed line (`args`), and to
 * any unexpected files that the shell created (`strays`).
 */
async function pressTab(shellName, routes, lines) {
  const [start, load] = SHELLS[shellName];
  const folder = temporaryFolder();
  // Ctrl-A moves to the start of the completed line, where "./record" is inserted to save the arguments.
  writeFileSync(join(folder, 'keys'), lines.map((line) => `docker ${line}\x01./record \r\n`).join(''));
  writeFileSync(join(folder, 'record'), `#!/bin/bash\nshift; IFS=$'\\t'; echo "$*" >>lines`, { mode: 0o755 });
  const engine = await fakeEngine(routes);
  const strays = await engine.sh(`
    touch .zshrc; cd ${folder}; touch vars.env
    type_keys() {
      printf '%s\\r' '${load}; touch lines'; eventually 'test -e lines' >&2
      while IFS= read -r keys; do
        printf %s "$keys"; typed=$((typed + 1)); eventually '[ $(wc -l <lines) = $typed ]' >&2
      done <keys
      printf 'exit\\r'
    }
    type_keys | quiet terminal '${start}'; ls | grep -vxE 'keys|record|lines|vars.env'`);
  const recorded = readFileSync(join(folder, 'lines'), 'utf8').split('\n').slice(0, -1);
  return { strays, args: recorded.map((line) => line.split('\t')) };
}

const networksNamed = (...names) => ({ 'GET /networks': names.map((Name) => ({ Name })) });

for (const name of Object.keys(SHELLS)) {
  const isInstalled = process.platform === 'linux' && !spawnSync(name, ['--version']).error;

  describe.skipIf(!isInstalled)(`Tab in ${name}`, () => {
    test('completes commands, flags, values and files', async () => {
      const routes = {
        'GET /containers/json': [
          { Names: ['/web'], State: 'running' },
          { Names: ['/idle'], State: 'exited' },
        ],
        'GET /images/json': [{ RepoTags: ['busybox:latest'] }],
      };
      const args = Object.values(TYPED).map((line) => line.split(' '));
      expect(await pressTab(name, routes, Object.keys(TYPED))).toEqual({ strays: '', args });
    });

    test('quotes a name so that it stays a single literal word', async () => {
      const lines = Object.keys(TYPED_NAMES).map((keys) => `network rm ${keys}`);
      const args = Object.values(TYPED_NAMES).map((network) => ['network', 'rm', network]);
      lines.push('run --network=sub\t', 'ps -f network=my\\ n\t');
      args.push(['run', `--network=${SUBSTITUTIONS}`], ['ps', '-f', 'network=my net']);
      expect(await pressTab(name, networksNamed(...NETWORKS), lines)).toEqual({ strays: '', args });
    });

    test('never inserts a "~" that the shell would expand', async () => {
      const { args } = await pressTab(name, networksNamed('~root'), ['network rm \t']);
      expect(args).toEqual([['network', 'rm', ...(name === 'fish' ? [] : ['~root'])]]);
    });

    test.each(['#hash', '=ls', '$HOME', '%self', `'single'`])(
      'inserts %s literally when nothing has been typed',
      async (network) => {
        const routes = networksNamed(network, 'line\nbreak', 'a\ttab', 'escape\x1b[2J');
        expect(await pressTab(name, routes, ['network rm \t'])).toEqual({
          strays: '',
          args: [['network', 'rm', network]],
        });
      },
    );
  });
}
