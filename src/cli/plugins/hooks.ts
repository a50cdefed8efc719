import { BerthError, messageOf } from '../../base/errors.ts';
import { decodeWhole, goType } from '../../base/go-json.ts';
import { type Callable, Struct, type Value, ValueError } from '../../format/go/values.ts';
import { Template } from '../../format/template/template.ts';
import type { Io } from '../io.ts';
import { capture, findPlugin } from './discover.ts';
import { type CommandLine, describeLine, type HookSubject } from './hook-subject.ts';
import { ownCommand } from './own-command.ts';

/** A hook only prints a tip, so it is not worth delaying the shell prompt for longer. */
const HOOK_DEADLINE_MS = 5000;

/** The only message type that the hook protocol defines. */
const NEXT_STEPS = 0;

const HEADING = "\nWhat's next:";

const answerType = goType.struct('hooks.HookMessage', { Type: goType.raw, Template: goType.string });

interface CommandResult {
  exitCode: number;
  message: string;
}

/** A hook to run, and the details of the outcome that it receives. */
interface Match {
  plugin: string;
  RootCmd: string;
  CommandError: string;
}

/** As in docker, tips are printed before the command's error, and a hook cannot change the command's result. */
export async function runWithHooks(io: Io, line: CommandLine, run: () => Promise<number>): Promise<number> {
  if (!areHooksOn(io)) return run();
  const outcome: CommandResult = { exitCode: 1, message: '' };
  try {
    outcome.exitCode = await run();
    return outcome.exitCode;
  } catch (error) {
    outcome.message = messageOf(error);
    if (error instanceof BerthError) outcome.exitCode = error.exitCode;
    throw error;
  } finally {
    if (!io.signal.aborted) await printTips(io, line, outcome).catch(skipped(io, 'hooks'));
  }
}

function areHooksOn({ env, config }: Io): boolean {
  return /^(1|t|T|true|TRUE|True)$/.test(env.DOCKER_CLI_HOOKS || env.DOCKER_CLI_HINTS || config.features?.hooks || '');
}

function skipped(io: Io, what: string): (error: unknown) => string[] {
  return (error) => {
    io.debug(`${what} skipped: ${messageOf(error)}`);
    return [];
  };
}

async function printTips(io: Io, line: CommandLine, outcome: CommandResult): Promise<void> {
  const subject = await describeLine(line);
  const asked = matchingHooks(io, subject, outcome, !line.tree).map((match) =>
    askHook(io, subject, match).catch(skipped(io, `the hook of ${match.plugin}`)),
  );
  if (asked.length === 0) return;
  const stopWaiting = io.spinner.track("the plugins' hooks");
  const tips = (await Promise.all(asked).finally(stopWaiting)).flat();
  if (tips.length === 0) return;
  io.stderr.line(io.stderr.hasColor ? `\x1b[1m${HEADING}\x1b[0m` : HEADING);
  for (const tip of tips) io.stderr.line(`    ${tip}`);
}

/** `hooks` run after any built-in command, and after a plugin that succeeds. `error-hooks` run after any failure. */
function matchingHooks({ config }: Io, { path }: HookSubject, outcome: CommandResult, isPlugin: boolean): Match[] {
  const { exitCode, message } = outcome;
  const firstIn = (list = ''): string | undefined =>
    list.split(',').find((hook) => hook !== '' && `${path.join(' ')} `.startsWith(`${hook} `));
  return Object.entries(config.plugins ?? {}).flatMap(([plugin, settings]) => {
    const hook = isPlugin && exitCode !== 0 ? undefined : firstIn(settings.hooks);
    if (hook) return { plugin, RootCmd: hook, CommandError: message };
    const errorHook = exitCode !== 0 && firstIn(settings['error-hooks']);
    return errorHook ? { plugin, RootCmd: errorHook, CommandError: message || `exited with code ${exitCode}` } : [];
  });
}

async function askHook(
  io: Io,
  subject: HookSubject,
  { plugin: name, RootCmd, CommandError }: Match,
): Promise<string[]> {
  const signal = AbortSignal.any([io.signal, AbortSignal.timeout(HOOK_DEADLINE_MS)]);
  const plugin = await findPlugin(io, name, signal);
  if (!plugin || plugin.Err) throw new BerthError(plugin?.Err ?? 'no such plugin');
  const Flags = Object.fromEntries(Object.entries(subject.givenFlags).sort(([a], [b]) => (a < b ? -1 : 1)));
  const args = [name, 'docker-cli-plugin-hooks', JSON.stringify({ RootCmd, Flags, CommandError })];
  const own = ownCommand(io.executable);
  const said = await capture(plugin.Path, args, HOOK_DEADLINE_MS, signal, { ...io.env, ...own.env }).finally(
    own.release,
  );
  const answer = decodeWhole(said, answerType);
  if ((JSON.parse(answer.Type ?? 'null') ?? NEXT_STEPS) !== NEXT_STEPS)
    throw new BerthError('its answer is of an unknown type');
  const text = render(answer.Template ?? '', subject);
  return text.trim() === '' ? [] : text.split('\n');
}

/** `flag` and `arg` are the older spellings, which take the command as their first argument. */
function render(template: string, { name, args, flagValue }: HookSubject): string {
  const flag = (wanted: Value): string => {
    const value = flagValue(String(wanted));
    if (value === undefined) throw new ValueError(`there is no flag --${wanted}`);
    return value;
  };
  const arg = (at: Value): string => args[Number(at)] ?? '';
  const functions: Record<string, Callable> = {
    command: { params: [], call: () => name },
    flagValue: { params: ['string'], call: flag },
    argValue: { params: ['int'], call: arg },
    flag: { params: ['any', 'string'], call: (_, wanted) => flag(wanted) },
    arg: { params: ['any', 'int'], call: (_, at) => arg(at) },
  };
  return new Template(template, { functions }).render(
    new Struct('*cobra.Command', [], { methods: { Name: () => name } }),
  );
}
