export type Environment = Readonly<Record<string, string | undefined>>;

/** The launcher's shell script renames variables with this prefix, so that Node does not see them at start-up. */
const SET_ASIDE = 'BERTH_LAUNCHER_';

/** Node reads these variables on first use, so they must be removed from the environment that it sees. */
const READ_LATE_BY_NODE = ['NODE_TLS_REJECT_UNAUTHORIZED', 'NODE_UNIQUE_ID', 'UV_THREADPOOL_SIZE', 'UV_USE_IO_URING'];

let adopted: Environment | undefined;
let launcherIgnoredHangUp = false;

/** Returns the environment as the user set it, and removes from `own` the variables that would affect Node. */
export function adoptEnvironment(own: NodeJS.ProcessEnv): Environment {
  if (own[`${SET_ASIDE}NAMES`] !== undefined) restoreSetAside(own);
  const unwanted = READ_LATE_BY_NODE.filter((name) => own[name] !== undefined);
  adopted = unwanted.length > 0 ? { ...own } : own;
  for (const name of unwanted) delete own[name];
  return adopted;
}

/** The environment for child processes. Before `adoptEnvironment` runs it is undefined, so they inherit ours. */
export function userEnvironment(): Environment | undefined {
  return adopted;
}

/** Whether the launcher found SIGHUP ignored, or the shell's `_` variable shows that nohup started us. */
export function startedIgnoringHangUp(): boolean {
  return launcherIgnoredHangUp || /(^|\/)nohup$/.test(adopted?._ ?? '');
}

/** Restores the variables that scripts/lib/programs/launcher.sh renamed. */
function restoreSetAside(own: NodeJS.ProcessEnv): void {
  const take = (name: string): string => {
    const value = own[SET_ASIDE + name] ?? '';
    delete own[SET_ASIDE + name];
    return value;
  };
  launcherIgnoredHangUp = take('IGNORES_HUP') !== '';
  for (const name of take('NAMES').split(' ').filter(Boolean)) own[name] = take(name);
  for (const entry of Buffer.from(take('ENVIRON'), 'base64').toString().split('\0')) {
    const [, name, value] = /^([^=]+)=(.*)$/s.exec(entry) ?? [];
    if (name) own[name] ??= value;
  }
}
