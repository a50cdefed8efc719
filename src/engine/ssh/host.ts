import type { Duplex } from 'node:stream';
import { abortable } from '../../base/concurrency.ts';
import { SshConnection, type SshSession } from './connection.ts';
import { Login, mayShareLogins, openUnsharedSession } from './login.ts';
import type { SshAddress } from './program.ts';
import { CallQueue } from './queue.ts';

/** The default of sshd's MaxSessions. sshd also starts to drop logins when this many are in progress. */
const DEFAULT_SESSIONS_PER_LOGIN = 10;

const hosts = new WeakMap<SshAddress, SshHost>();

export function sshHost(address: SshAddress): SshHost {
  const host = hosts.get(address) ?? new SshHost(address);
  hosts.set(address, host);
  return host;
}

/** Spreads a command's connections to one host over as few ssh logins as possible. */
class SshHost {
  readonly queue = new CallQueue(() => this.sessionsPerLogin);
  private readonly logins: Login[] = [];
  private sessionsPerLogin = DEFAULT_SESSIONS_PER_LOGIN;
  private isSharing = true;
  /**
   * Logins happen one at a time. Two prompts then never share the terminal, and a wrong password fails all waiting
   * calls.
   */
  private loggingIn: Promise<void> | undefined;

  constructor(private readonly address: SshAddress) {}

  /** The signal applies only while connecting. */
  async connect(signal: AbortSignal): Promise<Duplex> {
    return new SshConnection(await this.openSession(signal), () => this.openSession(signal));
  }

  private async openSession(signal: AbortSignal): Promise<SshSession> {
    while (this.isSharing) {
      const logins = this.logins.filter(({ isOver }) => !isOver);
      const withRoom = logins.find(({ sessions }) => sessions < this.sessionsPerLogin);
      if (withRoom) return this.openSessionOn(withRoom);
      const closing = logins.flatMap((login) => [...login.closing]);
      await abortable<unknown>(closing.length > 0 ? Promise.race(closing) : this.nextLogin(), signal);
    }
    return openUnsharedSession(this.address);
  }

  /** The only way to learn sshd's session limit is to have a session refused. */
  private async openSessionOn(login: Login): Promise<SshSession> {
    const session = await login.openSession();
    session.ended.then(({ wasRefused }) => {
      if (!wasRefused || login.isOver) return;
      if (login.sessions === 0) this.isSharing = false;
      else this.sessionsPerLogin = Math.min(this.sessionsPerLogin, login.sessions);
    });
    return session;
  }

  private nextLogin(): Promise<void> {
    this.loggingIn ??= this.logIn().finally(() => {
      this.loggingIn = undefined;
    });
    return this.loggingIn;
  }

  private async logIn(): Promise<void> {
    const mayShare = this.logins.length > 0 || (await mayShareLogins(this.address));
    const login = mayShare ? await Login.open(this.address) : undefined;
    if (login) this.logins.push(login);
    else this.isSharing = false;
  }
}
