import { BerthError, withPrefix } from '../../base/errors.ts';
import { parseBoolean } from '../../values/numbers.ts';
import type { Io } from '../io.ts';
import { refuseContentTrust } from '../trust.ts';
import { findPlugin } from './discover.ts';
import { runPlugin } from './run.ts';

/** Docker's commands that berth does not have. */
const LACKING = ['manifest', 'plugin', 'stack', 'trust'];

/** Runs the plugin that a command line is for, and resolves to its exit code; or to undefined when there is none. */
export async function delegate(
  io: Io,
  globalWords: readonly string[],
  words: readonly string[],
): Promise<number | undefined> {
  const [first = '', ...rest] = words;
  if (LACKING.includes(first)) {
    throw new BerthError(
      `${io.name}: berth does not have the "${first}" commands; Docker's own CLI is needed for them`,
    );
  }
  if (first === 'build' || first === 'bake') return build(io, globalWords, words);
  if (first === 'builder' || first === 'image') return build(io, globalWords, rest);
  const plugin = await findPlugin(io, first);
  if (plugin?.Err) throw new BerthError(`${io.name}: the plugin ${plugin.Path} is not valid: ${plugin.Err}`);
  return plugin && runPlugin(io, plugin.Path, [...globalWords, ...words]);
}

/** `words` are those of buildx. */
async function build(io: Io, globalWords: readonly string[], words: readonly string[]): Promise<number | undefined> {
  const { env, config, stderr } = io;
  const setting = env.DOCKER_BUILDKIT;
  const wantsBuildKit = setting
    ? withPrefix('DOCKER_BUILDKIT environment variable expects boolean value', () => parseBoolean(setting))
    : undefined;
  const name = config.aliases?.builder ?? 'buildx';
  const plugin = wantsBuildKit === false ? undefined : await findPlugin(io, name);
  if (plugin && !plugin.Err) {
    // buildx would go on without a word.
    const waivesTrust = words.some((word) => /^--(disable-content-trust(=true|=1)?|help)$/.test(word));
    if (words[0] === 'build' && !waivesTrust) refuseContentTrust(io);
    // These commands mean the current context's own builder, not the one that `buildx use` chose.
    const namesBuilder =
      env.BUILDX_BUILDER || config.aliases?.builder || words.some((word) => /^--builder(=|$)/.test(word));
    const extraEnv = namesBuilder ? {} : { BUILDX_BUILDER: io.chosenContext.name };
    return runPlugin(io, plugin.Path, [...globalWords, name, ...words], extraEnv);
  }
  const lack = plugin ? `the ${name} plugin is broken (${plugin.Err})` : `the ${name} plugin is not installed`;
  if (wantsBuildKit || words[0] === 'bake') throw new BerthError(`ERROR: this needs BuildKit, but ${lack}`);
  if (wantsBuildKit === undefined || words[0] === 'build') {
    const why = wantsBuildKit === undefined ? lack : `DOCKER_BUILDKIT is ${setting}`;
    stderr.line(`DEPRECATED: using the engine's classic builder, because ${why}.\n`);
  }
  return undefined;
}
