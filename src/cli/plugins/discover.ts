import { type ExecFileException, execFile } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { type Environment, userEnvironment } from '../../base/environment.ts';
import { messageOf } from '../../base/errors.ts';
import { decodeWhole, goType } from '../../base/go-json.ts';
import { quote } from '../../base/text.ts';
import { compareNaturally } from '../../format/human.ts';
import type { HelpEntry } from '../help.ts';
import type { Io } from '../io.ts';

/** A plugin's metadata, plus its name and path. If `Err` is set, the plugin cannot be used. */
export interface CliPlugin {
  Name: string;
  Path: string;
  ShadowedPaths?: string[];
  SchemaVersion?: string;
  Vendor?: string;
  Version?: string;
  ShortDescription?: string;
  URL?: string;
  /** The plugin asks to be left out of the help. */
  Hidden?: boolean;
  Err?: string;
}

const { string, bool } = goType;
const metadataType = goType.struct('metadata.Metadata', {
  SchemaVersion: string,
  Vendor: string,
  Version: string,
  ShortDescription: string,
  URL: string,
  Hidden: bool,
});

const METADATA_TIMEOUT_MS = 10_000;
const EXTENSION = process.platform === 'win32' ? '.exe' : '';
const NAME = /^[a-z][a-z0-9]*$/;
const KNOWN_SCHEMA = /^[01]\./;

/** The plugin folders, in order of precedence. */
function folders({ config, configDirectory, env }: Io): string[] {
  const system =
    process.platform === 'win32'
      ? [env.ProgramData, env.ProgramFiles].flatMap((root) => (root ? join(root, 'Docker') : []))
      : ['/usr/local/lib/docker', '/usr/local/libexec/docker', '/usr/lib/docker', '/usr/libexec/docker'];
  return [
    ...(config.cliPluginsExtraDirs ?? []),
    ...[configDirectory, ...system].map((root) => join(root, 'cli-plugins')),
  ];
}

/** Lists plugin names from their file names, without running any plugin. */
export function pluginNames(io: Io): string[] {
  const list = (folder: string): string[] => {
    try {
      return readdirSync(folder);
    } catch {
      return [];
    }
  };
  const files = folders(io)
    .flatMap(list)
    .filter((file) => file.startsWith('docker-') && file.endsWith(EXTENSION));
  return [...new Set(files.map((file) => file.slice('docker-'.length, file.length - EXTENSION.length)))].sort(
    compareNaturally,
  );
}

export function pluginPaths(io: Io, name: string): string[] {
  // The name comes from the user, and must not be able to escape the plugin folders.
  if (/[/\\\0]/.test(name)) return [];
  return folders(io)
    .map((folder) => join(folder, `docker-${name}${EXTENSION}`))
    .filter((path) => existsSync(path));
}

export async function findPlugin(io: Io, Name: string, signal = io.signal): Promise<CliPlugin | undefined> {
  const [Path, ...shadowed] = pluginPaths(io, Name);
  if (!Path) return undefined;
  const found = { Name, Path, ShadowedPaths: shadowed };
  if (!NAME.test(Name)) return { ...found, Err: `plugin candidate ${quote(Name)} did not match "${NAME.source}"` };
  if (io.commandNames.includes(Name)) return { ...found, Err: `plugin ${quote(Name)} duplicates builtin command` };
  try {
    return {
      ...found,
      ...readMetadata(await capture(Path, ['docker-cli-plugin-metadata'], METADATA_TIMEOUT_MS, signal)),
    };
  } catch (error) {
    io.signal.throwIfAborted();
    return { ...found, Err: `failed to fetch metadata: ${describeFailure(Path, error)}` };
  }
}

function readMetadata(text: string): Partial<CliPlugin> {
  try {
    const { SchemaVersion = '', Vendor, Version, ShortDescription, URL, Hidden } = decodeWhole(text, metadataType);
    const metadata = { SchemaVersion, Vendor, Version, ShortDescription, URL, Hidden };
    if (!KNOWN_SCHEMA.test(SchemaVersion)) {
      return {
        ...metadata,
        Err: `plugin SchemaVersion ${quote(SchemaVersion)} is not valid, must be 0.1.0 or another version below 2.0.0`,
      };
    }
    return Vendor ? metadata : { ...metadata, Err: 'plugin metadata does not define a vendor' };
  } catch (error) {
    return { Err: `invalid metadata: ${messageOf(error)}` };
  }
}

function describeFailure(path: string, error: unknown): string {
  const { code, signal, errno } = error as ExecFileException;
  if (typeof code === 'number') return `exit status ${code}`;
  if (signal) return `signal: ${signal}`;
  return errno === undefined ? messageOf(error) : `fork/exec ${path}: ${messageOf(error)}`;
}

export async function findPlugins(io: Io): Promise<CliPlugin[]> {
  const plugins = await Promise.all(pluginNames(io).map((name) => findPlugin(io, name)));
  return plugins.filter((plugin) => plugin !== undefined);
}

/** Describes the installed plugins for the top-level help. */
export async function describePlugins(io: Io): Promise<{ working: HelpEntry[]; broken: HelpEntry[] }> {
  const plugins = await findPlugins(io);
  return {
    working: plugins
      .filter(({ Err, Hidden }) => !Err && !Hidden)
      .map(({ Name, ShortDescription }) => ({ name: Name, summary: ShortDescription ?? '' })),
    broken: plugins.flatMap(({ Name, Err }) => (Err ? { name: Name, summary: Err } : [])),
  };
}

export function capture(
  path: string,
  args: readonly string[],
  timeout: number,
  signal: AbortSignal,
  env: Environment | undefined = userEnvironment(),
): Promise<string> {
  return new Promise((resolve, reject) => {
    const child = execFile(path, args, { timeout, signal, env, killSignal: 'SIGKILL' }, (error, stdout) =>
      error ? reject(error) : resolve(stdout),
    );
    child.stdin?.end();
  });
}
