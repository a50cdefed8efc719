import { existsSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { setTimeout as delay } from 'node:timers/promises';
import type { SshSession } from './connection.ts';
import { type RunningSsh, type SshAddress, type SshExit, sshFailure, startSsh } from './program.ts';
import { SocketFolder } from './socket-folder.ts';

/** OpenSSH prints its settings immediately. Another ssh program may ignore -G and try to connect. */
const SETTINGS_WAIT_MS = 5000;
const SOCKET_POLL_MS = 5;

/** sshd counts a session until its command has ended, which happens soon after the command's stdin closes. */
const CLOSING_WAIT_MS = 1000;

/**
 * If the shared login refuses a session, ssh falls back to logging in again. We set a ProxyCommand that prints this
 * text and ends that attempt.
 */
const REFUSAL_MARK = 'no session on the shared login';

/** Descriptor 3 keeps the proxy's stdout open, because ssh kills a proxy as soon as its stdout closes. */
const REPORT_REFUSAL = `echo ${REFUSAL_MARK} 3>&1 >&2`;

const asOptions = (settings: Record<string, string>): string[] =>
  Object.entries(settings).flatMap(([name, value]) => ['-o', `${name}=${value}`]);

/** Whether ssh is an OpenSSH that can share a login, and the user has not set up sharing for this host already. */
export async function mayShareLogins(address: SshAddress): Promise<boolean> {
  if (process.platform === 'win32') return false;
  const { child } = await startSsh(address, { options: ['-G'], logsIn: false });
  child.stdin.end();
  const settings = await Promise.race([text(child.stdout), delay(SETTINGS_WAIT_MS, '', { ref: false })]);
  child.kill();
  return /^controlmaster /m.test(settings) && !/^(controlpath |forkafterauthentication yes)/m.test(settings);
}

/** Opens a session with its own login, as docker does for every connection. */
export async function openUnsharedSession(address: SshAddress): Promise<SshSession> {
  const { child, ended } = await startSsh(address, { logsIn: true });
  const { stdin, stdout, stderr } = child;
  return {
    stdin,
    stdout,
    ended: ended.then((ending) => (ending.status === 0 ? {} : { failure: sshFailure(address, ending) })),
    close: () => {
      child.kill();
      for (const pipe of [stdin, stdout, stderr]) pipe.destroy();
    },
  };
}

/** An ssh process that has logged in and runs no command. Other ssh processes open sessions through its socket. */
export class Login {
  /** The number of sessions on this login, including those that are opening or closing. */
  sessions = 0;
  /** A promise for the end of each session that we have closed but that sshd may still count. */
  readonly closing = new Set<Promise<unknown>>();
  private ending: SshExit | undefined;

  /** Rejects if the login fails. Resolves to undefined if the login cannot be shared. */
  static async open(address: SshAddress): Promise<Login | undefined> {
    const folder = SocketFolder.create();
    if (!folder) return undefined;
    const options = ['-N', ...asOptions({ ControlMaster: 'yes', ControlPath: folder.socket, ControlPersist: 'no' })];
    const master = await startSsh(address, { options, logsIn: true });
    folder.guard(master.child.pid, ['-S', folder.socket, '-O', 'exit', '--', address.hostname]);
    const login = new Login(address, folder, master);
    while (!login.ending && !existsSync(folder.socket)) await delay(SOCKET_POLL_MS);
    if (!login.ending) return login;
    if (login.ending.status === 0 || login.ending.complaints.includes(folder.socket)) return undefined;
    throw sshFailure(address, login.ending);
  }

  private constructor(
    private readonly address: SshAddress,
    private readonly folder: SocketFolder,
    { child, ended }: RunningSsh,
  ) {
    child.stdin.end();
    child.stdout.resume();
    ended.then((ending) => {
      this.ending = ending;
      folder.remove();
    });
  }

  get isOver(): boolean {
    return this.ending !== undefined;
  }

  async openSession(): Promise<SshSession> {
    const options = asOptions({
      ControlMaster: 'no',
      ControlPath: this.folder.socket,
      ControlPersist: 'no',
      ClearAllForwardings: 'yes',
      ProxyCommand: REPORT_REFUSAL,
    });
    this.sessions++;
    try {
      // ssh runs its proxy with $SHELL, and not every shell supports ">&2".
      return this.sessionOf(await startSsh(this.address, { options, logsIn: false, variables: { SHELL: '/bin/sh' } }));
    } catch (error) {
      this.sessions--;
      throw error;
    }
  }

  private sessionOf({ child, ended: exited }: RunningSsh): SshSession {
    const { stdin, stdout } = child;
    const ended = exited.then(({ status, complaints }) => {
      this.sessions--;
      if (status === 0) return {};
      // When the connection breaks, the reason is printed by the login's ssh process.
      const failure = sshFailure(this.address, { status, complaints: complaints || (this.ending?.complaints ?? '') });
      return { failure, wasRefused: complaints.includes(REFUSAL_MARK) };
    });
    const close = (): void => {
      stdin.destroy();
      stdout.destroy();
      const timer = setTimeout(() => child.kill(), CLOSING_WAIT_MS);
      this.closing.add(ended);
      ended.then(() => {
        clearTimeout(timer);
        this.closing.delete(ended);
      });
    };
    return { stdin, stdout, ended, close };
  }
}
