import { type FlagValues, flag } from '../flags/flag.ts';
import { parseTimeLimit } from '../values/duration.ts';

export const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'fatal'];

/** The flags that come before the command. */
export const globalFlags = {
  config: flag.string('--config', 'Folder of config.json, contexts and plugins (default ~/.docker)', {
    complete: 'directories',
  }),
  context: flag.string('-c, --context', 'Context to use, whatever DOCKER_HOST and "context use" say', {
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
    'Give up on an engine call that does not stream after this long, 0 for never (also BERTH_REQUEST_TIMEOUT)',
  ),
  tls: flag.boolean('--tls', 'Connect with TLS, without checking the certificate'),
  tlsCa: flag.string(
    '--tlscacert',
    'The only authority to trust (default ca.pem in DOCKER_CERT_PATH or the config folder)',
    { complete: 'files' },
  ),
  tlsCert: flag.string('--tlscert', 'Client certificate (default cert.pem there)', { complete: 'files' }),
  tlsKey: flag.string('--tlskey', 'Key of the client certificate (default key.pem there)', { complete: 'files' }),
  tlsVerify: flag.optionalBoolean('--tlsverify', "Connect with TLS, and check the engine's certificate"),
  version: flag.boolean('-v, --version', 'Print the version and exit'),
};

export type GlobalOptions = FlagValues<typeof globalFlags>;
