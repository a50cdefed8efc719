import { BerthError, withPrefix } from '../../base/errors.ts';
import { cut } from '../../base/text.ts';
import type { Ping } from '../../engine/engine.ts';
import { parseBoolean } from '../../values/numbers.ts';
import type { Io } from '../io.ts';
import { refuseContentTrust } from '../trust.ts';
import { findPlugin } from './discover.ts';
import { runPlugin } from './run.ts';
import { withHooks } from './with-hooks.ts';

/** How long a build waits to find out whether the engine runs on Windows. buildx may not need an engine at all. */
const PING_TIMEOUT_MS = 2000;

/** Flags that only berth has, by command. buildx would reject them. */
const OWN_FLAGS = new Map([
  ['build', '--list-context'],
  ['prune', '--dry-run'],
]);

const DEPRECATION = 'DEPRECATED: The legacy builder is deprecated and will be removed in a future release.';
const BUILDX_PAGE = 'https://docs.docker.com/go/buildx/';
const INSTALL_BUILDX = ['Install the buildx component to build images with BuildKit:', BUILDX_PAGE];

/** Runs the plugin that a command line names, and resolves to its exit code. Resolves to undefined if there is none. */
export async function delegate(
  io: Io,
  globalWords: readonly string[],
  words: readonly string[],
): Promise<number | undefined> {
  const [first = '', ...rest] = words;
  if (first === 'build' || first === 'bake') return build(io, globalWords, words);
  if (first === 'builder' || first === 'image') return build(io, globalWords, rest);
  return runIfPlugin(io, first, globalWords, words);
}

/** As in docker, a broken plugin is treated as missing. On a terminal, the user is also told why it is broken. */
export async function runIfPlugin(
  io: Io,
  name: string,
  globalWords: readonly string[],
  words: readonly string[],
): Promise<number | undefined> {
  const plugin = await findPlugin(io, name);
  if (plugin && !plugin.Err)
    return withHooks(io, { words }, () => runPlugin(io, plugin.Path, [...globalWords, ...words]));
  if (plugin && io.stderr.isTerminal) io.stderr.warn(`the plugin ${plugin.Path} is not valid: ${plugin.Err}`);
  if (name === 'trust')
    throw new BerthError(`${io.name}: "trust" is run by the docker-trust plugin, which is missing or broken`);
  return undefined;
}

/** `words` are the arguments for buildx. Resolves to undefined if berth's own command should run instead. */
async function build(io: Io, globalWords: readonly string[], words: readonly string[]): Promise<number | undefined> {
  const { env, config, stderr } = io;
  if (words.some((word) => cut(word, '=')[0] === OWN_FLAGS.get(words[0] ?? ''))) return undefined;
  const { DOCKER_BUILDKIT: setting } = env;
  const wantsBuildKit = setting
    ? withPrefix('DOCKER_BUILDKIT environment variable expects boolean value', () => parseBoolean(setting))
    : undefined;
  const alias = config.aliases?.builder;
  const isBake = words[0] === 'bake';
  const insists = wantsBuildKit || alias !== undefined || isBake;
  if (wantsBuildKit === false && !isBake) {
    const advice = [
      'BuildKit is currently disabled; enable it by removing the DOCKER_BUILDKIT=0',
      'environment-variable.',
    ];
    if ((await pingBriefly(io))?.os !== 'windows') stderr.line(`${notice(DEPRECATION, advice)}\n`);
    return undefined;
  }

  const name = alias ?? 'buildx';
  const [plugin, ping] = await Promise.all([findPlugin(io, name), insists ? undefined : pingBriefly(io)]);
  if (ping?.os === 'windows' && ping.builderVersion !== '2') return undefined;
  if (plugin && !plugin.Err) {
    // buildx would silently ignore content trust.
    const waivesTrust = words.some((word) => /^--(disable-content-trust(=true|=1)?|help)$/.test(word));
    if (words[0] === 'build' && !waivesTrust) refuseContentTrust(io);
    // These commands use the current context's own builder, not the one that `buildx use` chose.
    const namesBuilder = env.BUILDX_BUILDER || alias || words.some((word) => /^--builder(=.|$)/.test(word));
    const extraEnv = namesBuilder ? {} : { BUILDX_BUILDER: io.chosenContext.name };
    const line = [name, ...words];
    return withHooks(io, { words: line }, () => runPlugin(io, plugin.Path, [...globalWords, ...line], extraEnv));
  }
  const cause = plugin ? `${plugin.Err}\n\n` : '';
  if (insists) throw new BerthError(cause + missingBuildx(isBake));
  stderr.line(`${cause}${notice(DEPRECATION, INSTALL_BUILDX)}\n`);
  return undefined;
}

function missingBuildx(isBake: boolean): string {
  return isBake
    ? notice('ERROR: docker bake requires the buildx component but it is missing or broken.', [
        'Install the buildx component to use bake:',
        BUILDX_PAGE,
      ])
    : notice('ERROR: BuildKit is enabled but the buildx component is missing or broken.', INSTALL_BUILDX);
}

/** Indents the advice so that it lines up with the headline's second word. */
function notice(headline: string, advice: readonly string[]): string {
  return [headline, ...advice].join(`\n${' '.repeat(headline.indexOf(' ') + 1)}`);
}

/** Resolves to undefined if the engine cannot be reached in time. The build itself reports that error. */
async function pingBriefly(io: Io): Promise<Ping | undefined> {
  const signal = AbortSignal.any([io.signal, AbortSignal.timeout(PING_TIMEOUT_MS)]);
  const ping = await io
    .openEngine()
    .then((engine) => engine.with({ signal }).freshPing())
    .catch(() => undefined);
  io.signal.throwIfAborted();
  return ping;
}
