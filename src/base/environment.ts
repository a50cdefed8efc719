export type Environment = Readonly<Record<string, string | undefined>>;

/** The launcher's shell script sets variables aside under this prefix, so that Node does not see them as it starts. */
const SET_ASIDE = 'BERTH_LAUNCHER_';

/** Node reads these only when it first needs them, so they must stay out of its own environment. */
const READ_LATE_BY_NODE = ['NODE_TLS_REJECT_UNAUTHORIZED', 'NODE_UNIQUE_ID', 'UV_THREADPOOL_SIZE', 'UV_USE_IO_URING'];

let adopted: Environment | undefined;
let launcherIgnoredHangUp = false;

/** Gives the environment as the user set it, and takes out of the process's own what would act on Node. */
export function adoptEnvironment(own: NodeJS.ProcessEnv): Environment {
  if (own[`${SET_ASIDE}NAMES`] !== undefined) restoreSetAside(own);
  const unwanted = READ_LATE_BY_NODE.filter((name) => own[name] !== undefined);
  adopted = unwanted.length > 0 ? { ...own } : own;
  for (const name of unwanted) delete own[name];
  return adopted;
}

/** What the programs that we start must get. It is undefined, which means the process's own, until one is adopted. */
export function userEnvironment(): Environment | undefined {
  return adopted;
}

/** Whether the launcher saw SIGHUP ignored, or else a shell noted that it started us through nohup. */
export function startedIgnoringHangUp(): boolean {
  return launcherIgnoredHangUp || /(^|\/)nohup$/.test(adopted?._ ?? '');
}

/** The other half of scripts/lib/programs/launcher.sh. */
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
