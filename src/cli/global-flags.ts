import { type FlagValues, flag } from '../flags/flag.ts';
import { parseTimeLimit } from '../values/duration.ts';

export const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'fatal'];

/** The flags that come before the command. */
export const globalFlags = {
  config: flag.string('--config', 'Directory of config.json, contexts and plugins', {
    complete: 'directories',
    defaultText: '~/.docker',
  }),
  context: flag.string('-c, --context', 'Context to use; overrides DOCKER_HOST and "context use"', {
    complete: 'contexts',
  }),
  debug: flag.boolean('-D, --debug', 'Log failed engine calls and other details to stderr'),
  hosts: flag.list('-H, --host', 'Address of the engine: unix://, npipe://, tcp:// or ssh://'),
  logLevel: flag.string('-l, --log-level', `Least serious message to log: ${LOG_LEVELS.join(', ')}`, {
    default: 'info',
    complete: LOG_LEVELS,
  }),
  requestTimeout: flag.of('duration', parseTimeLimit)(
    '--request-timeout',
    'Time limit for each engine call, or 0 for no limit; it does not apply to streams',
    { defaultText: '2m for quick calls', own: true },
  ),
  tls: flag.optionalBoolean('--tls', "Connect with TLS, without checking the engine's certificate"),
  tlsCa: flag.string('--tlscacert', "CA certificate with which to verify the engine's certificate", {
    complete: 'files',
    defaultText: 'ca.pem in DOCKER_CERT_PATH or ~/.docker',
  }),
  tlsCert: flag.string('--tlscert', 'Client certificate for TLS', {
    complete: 'files',
    defaultText: 'cert.pem in DOCKER_CERT_PATH or ~/.docker',
  }),
  tlsKey: flag.string('--tlskey', 'Private key of the client certificate', {
    complete: 'files',
    defaultText: 'key.pem in DOCKER_CERT_PATH or ~/.docker',
  }),
  tlsVerify: flag.optionalBoolean('--tlsverify', "Connect with TLS, and check the engine's certificate"),
  version: flag.boolean('-v, --version', 'Print the version and exit'),
};

export type GlobalOptions = FlagValues<typeof globalFlags>;
