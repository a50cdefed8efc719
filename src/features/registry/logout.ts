import { messageOf } from '../../base/errors.ts';
import type { Io } from '../../cli/io.ts';
import { type Credentials, HUB_SERVER, hostOf, serverKey } from '../../config/credentials.ts';
import { readConfigForWriting, updateConfig } from '../../config/update-config.ts';
import { storedCredentialsOf, warnAbout, warnIfVariableWins } from './logins.ts';

const ACCESS_TOKEN = `${HUB_SERVER}access-token`;
const REFRESH_TOKEN = `${HUB_SERVER}refresh-token`;
const NOT_FOUND = 'credentials not found in native keychain';

/** Erases the same spellings of an address as docker does, and no others. "host/team-b" is not "host/team-a". */
export async function logOut(io: Io, server: string | undefined): Promise<void> {
  warnIfVariableWins(io);
  const config = readConfigForWriting(io.configDirectory);
  const credentials = storedCredentialsOf(io, config);
  const host = server ? hostOf(server) : HUB_SERVER;
  const spellings = server ? [server, host, `http://${host}`, `https://${host}`] : [HUB_SERVER];
  const tokens = server ? [] : await browserTokens(io, credentials);
  io.stdout.line(`Removing login credentials for ${host}`);

  // A key whose helper fails stays in the file, so that it can be tried again.
  const erased = new Set<string>();
  const failures = new Map<string, string>();
  for (const key of [...tokens, ...spellings]) {
    try {
      if (await credentials.eraseFromHelper(key)) erased.add(key);
      else failures.set(key, NOT_FOUND);
    } catch (error) {
      io.signal.throwIfAborted();
      failures.set(key, messageOf(error));
    }
  }
  if (Object.keys(config.auths ?? {}).some((key) => erased.has(key))) {
    await updateConfig(io.configDirectory, io.signal, (fresh) => {
      for (const key of erased) delete fresh.auths?.[key];
    });
  }

  const wasNotLoggedIn = Boolean(server) && [...failures.values()].every((fault) => fault === NOT_FOUND);
  if (erased.size === 0 && !wasNotLoggedIn) {
    io.stderr.warn('could not erase credentials:');
    for (const [key, fault] of failures) io.stderr.line(`${key}: ${fault}`);
  }
  if (io.stderr.isTerminal && serverKey(host) === HUB_SERVER && !spellings.includes(HUB_SERVER)) {
    io.stderr.line(`To log out of Docker Hub, run "${io.name} logout" without a server.`);
  }
}

/** The keys that docker's login through a web browser leaves beside the login itself. */
async function browserTokens(io: Io, credentials: Credentials): Promise<string[]> {
  const refresh = await credentials.get(REFRESH_TOKEN).catch(warnAbout(io));
  return refresh?.password?.split('..').length === 2 ? [ACCESS_TOKEN, REFRESH_TOKEN] : [];
}
