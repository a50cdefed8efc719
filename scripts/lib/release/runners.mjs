// The ways to run a target's binary on this host. A runner has a description `how` and `runTrials(binary, env)`, or an
// `obstacle` that says why the binary cannot run.
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { commandPrefix, HOST, isHost, publishedNode } from '../embedded-node.mjs';
import { VERSION } from './targets.mjs';
import { run } from './tools.mjs';

const TRIALS = fileURLToPath(new URL('trials.mjs', import.meta.url));
const WINE = fileURLToPath(new URL('wine.sh', import.meta.url));

/** Resolves to whether the program succeeded, and to its output. */
function outcomeOf(running) {
  return running.then(
    (stdout) => ({ passed: true, report: stdout }),
    ({ stdout, stderr, message }) => ({ passed: false, report: stdout + stderr || `${message}\n` }),
  );
}

function linux(target) {
  const [prefix, cross] = [commandPrefix(target), `${target.debianArch}-cross`];
  if (!prefix) return { obstacle: `it needs qemu-user, libc6-${cross} and libstdc++6-${cross}` };
  const runTrials = (binary, env) => outcomeOf(run(process.execPath, [TRIALS, VERSION, ...prefix, binary], { env }));
  return { how: isHost(target) ? 'on this host' : 'under qemu-user', runTrials };
}

async function wine(target) {
  if (HOST.arch !== target.arch) return { obstacle: `Wine needs an ${target.arch} host` };
  const fetched = await outcomeOf(run('bash', [WINE, 'fetch']));
  if (!fetched.passed) return { obstacle: `Wine could not be set up: ${fetched.report.trim().split('\n').at(-1)}` };

  async function runTrials(binary, env) {
    // Everything is copied into one folder, so that cmd.exe never sees a path that could contain special characters.
    const cwd = dirname(binary);
    copyFileSync(publishedNode(target), join(cwd, 'node.exe'));
    copyFileSync(TRIALS, join(cwd, 'trials.mjs'));
    // Node cannot use the Unix pipes that Wine would give it, so the report is written to a file.
    writeFileSync(join(cwd, 'report'), '');
    writeFileSync(join(cwd, 'trials.cmd'), `@node.exe trials.mjs ${VERSION} "%CD%\\berth.exe" <NUL >report 2>&1\r\n`);
    const { passed, report } = await outcomeOf(run('bash', [WINE, 'run', 'cmd', '/c', 'trials.cmd'], { cwd, env }));
    const written = readFileSync(join(cwd, 'report'), 'utf8');
    return { passed: passed && written !== '', report: written || report };
  }
  return { how: 'under Wine', runTrials };
}

export async function runnerFor(target) {
  return target.platform === 'win32' ? await wine(target) : linux(target);
}
