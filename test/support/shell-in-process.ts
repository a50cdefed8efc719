import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { cli, launcher, shell, temporaryFolder } from './shell.ts';

/**
 * Defines `docker` as a shell function. It saves its arguments, environment and input in a folder, tells the test's
 * process on descriptor 3, and evaluates the reply, which prints the command's output and returns its exit code.
 */
const dockerFunction = (folder) => String.raw`
docker() {
  local name reply
  printf '%s\0' "$PWD" "$@" >'${folder}/words'
  for name in $(compgen -e); do printf '%s=%s\0' "$name" "${'${!name}'}"; done >'${folder}/env'
  cat >'${folder}/input'
  echo >&3; read -r reply <&3; eval "$reply"
}`;

function replaceEnvironment(env) {
  for (const name of Object.keys(process.env)) if (!(name in env)) delete process.env[name];
  Object.assign(process.env, env);
}

/** Runs the saved command in the script's directory and environment. Resolves to the reply for the shell function. */
async function runSavedCommand(folder) {
  const { runInProcess } = await import('./in-process.ts');
  const fieldsOf = (name) => readFileSync(join(folder, name), 'utf8').split('\0').slice(0, -1);
  const [directory, ...words] = fieldsOf('words');
  const env = Object.fromEntries(fieldsOf('env').map((entry) => entry.split(/=(.*)/s, 2)));
  const steps = [];
  const onWrite = (descriptor, bytes) => {
    const path = join(folder, `output-${steps.length}`);
    writeFileSync(path, bytes);
    steps.push(`cat '${path}' >&${descriptor}`);
  };
  const [ownDirectory, ownEnv] = [process.cwd(), { ...process.env }];
  try {
    process.chdir(directory);
    replaceEnvironment(env);
    const { exitCode } = await runInProcess(words, env, { input: readFileSync(join(folder, 'input')), onWrite });
    return [...steps, `return ${exitCode}`].join('; ');
  } finally {
    process.chdir(ownDirectory);
    replaceEnvironment(ownEnv);
  }
}

/**
 * Like `shell`, but each `docker` command runs in the test's process, which is much faster than starting Node. The
 * commands must run one at a time, and cannot use signals, terminals, plugins or extra file descriptors. When
 * BERTH_TEST_CLI names another program, such as the binary in CI, that program is started as usual.
 */
export async function shellInProcess(script, env = {}, program = cli) {
  if (program !== launcher) return shell(script, env, program);
  const folder = temporaryFolder();
  const failures = [];
  const onChannel = (channel) =>
    createInterface(channel)
      .on('error', () => {})
      .on('line', async () => {
        const reply = await runSavedCommand(folder).catch((error) => void failures.push(error));
        channel.write(`${reply ?? 'exit 1'}\n`);
      });
  const output = await shell(`${dockerFunction(folder)}\n${script}`, env, program, { onChannel });
  if (failures.length > 0) throw failures[0];
  return output;
}
