import { BerthError } from '../../../base/errors.ts';
import { flag } from '../../../flags/flag.ts';
import { parseRestartPolicy } from './parse/limits.ts';
import { config, host, setting } from './setting.ts';

const STREAMS = { stdin: 'AttachStdin', stdout: 'AttachStdout', stderr: 'AttachStderr' } as const;

function parseStream(text: string): keyof typeof STREAMS {
  const name = text.toLowerCase();
  if (!Object.hasOwn(STREAMS, name)) throw new BerthError('valid streams are STDIN, STDOUT and STDERR');
  return name as keyof typeof STREAMS;
}

export const RESTART_POLICIES = ['always', 'no', 'on-failure', 'unless-stopped'];

/** The settings for the container's program, its standard streams, and how it is stopped and restarted. */
export const processSettings = {
  entrypoint: setting(
    flag.string('--entrypoint', "Program to run in place of the image's ENTRYPOINT"),
    (program, { Config }) => {
      if (program !== undefined) Config.Entrypoint = [program];
    },
    ({ Config }) => Config.Entrypoint?.slice(0, 1) ?? [],
  ),
  user: config.field(
    'User',
    flag.string('-u, --user', 'User that runs the command: NAME or UID, and optionally :GROUP'),
  ),
  workdir: config.field('WorkingDir', flag.string('-w, --workdir', 'Working directory of the command')),
  init: host.field(
    'Init',
    flag.optionalBoolean('--init', 'Run a small init process as PID 1, to forward signals and reap zombies', {
      since: '1.25',
    }),
    { zeroCounts: true },
  ),
  interactive: config.field('OpenStdin', flag.boolean('-i, --interactive', "Keep the container's stdin open")),
  tty: config.field('Tty', flag.boolean('-t, --tty', 'Give the container a terminal (TTY)')),
  attach: setting(
    flag.listOf('-a, --attach', 'Attach only to these streams: stdin, stdout, stderr', parseStream, {
      complete: ['stderr', 'stdin', 'stdout'],
      defaultText: 'stdout and stderr',
    }),
    (streams, { Config }) => {
      for (const stream of streams.length > 0 ? streams : (['stdout', 'stderr'] as const))
        Config[STREAMS[stream]] = true;
      Config.AttachStdin ||= Config.OpenStdin;
      Config.StdinOnce = Config.OpenStdin;
    },
    ({ Config }) => {
      const extraStdin = Config.AttachStdin && !(Config.OpenStdin && (Config.AttachStdout || Config.AttachStderr));
      if (Config.AttachStdout && Config.AttachStderr && !extraStdin) return [];
      return Object.entries(STREAMS).flatMap(([name, key]) =>
        Config[key] && (name !== 'stdin' || extraStdin) ? [name] : [],
      );
    },
  ),
  stopSignal: config.field(
    'StopSignal',
    flag.string('--stop-signal', 'Signal that asks the container to stop', {
      complete: 'signals',
      defaultText: "the image's, or TERM",
    }),
  ),
  stopTimeout: config.field(
    'StopTimeout',
    flag.int('--stop-timeout', 'Seconds that the container gets to stop before it is killed', {
      since: '1.25',
      defaultText: '10',
    }),
    { zeroCounts: true },
  ),
  rm: host.field('AutoRemove', flag.boolean('--rm', 'Remove the container and its anonymous volumes when it exits')),
  restart: setting(
    flag.string('--restart', 'Restart policy: no, always, unless-stopped or on-failure[:TRIES]', {
      default: 'no',
      complete: RESTART_POLICIES,
    }),
    (policy, { HostConfig }) => {
      HostConfig.RestartPolicy = parseRestartPolicy(policy);
      if (HostConfig.AutoRemove && !['', 'no'].includes(HostConfig.RestartPolicy.Name)) {
        throw new BerthError('conflicting options: cannot specify both --restart and --rm');
      }
    },
    ({ HostConfig: { RestartPolicy: policy } }) =>
      ['', 'no'].includes(policy.Name)
        ? []
        : [policy.MaximumRetryCount ? `${policy.Name}:${policy.MaximumRetryCount}` : policy.Name],
  ),
  runtime: host.field(
    'Runtime',
    flag.string('--runtime', 'OCI runtime that runs the container', { defaultText: "the engine's" }),
  ),
  isolation: host.field(
    'Isolation',
    flag.string('--isolation', 'Isolation of the container on Windows: process or hyperv', {
      complete: ['default', 'hyperv', 'process'],
    }),
  ),
  cidFile: host.field(
    'ContainerIDFile',
    flag.string('--cidfile', "Write the container's ID to this new file", { complete: 'files' }),
  ),
};
