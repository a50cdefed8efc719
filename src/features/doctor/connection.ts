import type { BerthError } from '../../base/errors.ts';
import { ConnectionError, type ConnectionFault, DeadlineError } from '../../engine/errors.ts';
import type { Finding } from './report.ts';

const DIAGNOSES: Record<ConnectionFault, [code: string, meaning: string, nextStep: string]> = {
  missing: [
    'socket-missing',
    'The socket does not exist.',
    'Start the engine (systemctl start docker, or Docker Desktop), or choose another endpoint with -H or "context use".',
  ],
  refused: [
    'connection-refused',
    'The connection was refused: nothing listens there.',
    'The engine has stopped, or listens elsewhere. Start it, and read its log (journalctl -u docker).',
  ],
  permission: [
    'permission-denied',
    'You have no permission to use the socket.',
    "Join the socket's group (usermod -aG docker $USER) and log in again, or use sudo or a rootless engine.",
  ],
  tls: [
    'tls',
    'TLS could not be set up.',
    'Check that both sides use TLS, and that ca.pem, cert.pem and key.pem are current and made for this host.',
  ],
  lost: [
    'connection-lost',
    'The other side hung up without an answer.',
    'Read the log of the engine, or of the proxy in front of it. If it expects TLS, pass --tlsverify.',
  ],
  other: [
    'unreachable',
    'The engine cannot be reached.',
    'Check the address, the network, and for ssh:// that you can log in there.',
  ],
};

/** Diagnoses why an engine did not respond. */
export function diagnoseConnection(error: BerthError): Finding {
  const fault = (Code: string, meaning: string, NextStep: string): Finding => ({
    Level: 'fault',
    Code,
    Message: `${meaning} (${error.message})`,
    NextStep,
  });
  if (error instanceof ConnectionError) return fault(...DIAGNOSES[error.fault]);
  if (error instanceof DeadlineError) {
    const nextStep =
      "It is starting, overloaded or deadlocked. Read its log; SIGUSR1 makes dockerd write every goroutine's stack there.";
    return fault('engine-silent', 'The engine is silent: it does not answer in time.', nextStep);
  }
  return fault(
    'bad-reply',
    'The answer is not that of a working engine.',
    'Check DOCKER_API_VERSION, and any proxy between here and the engine.',
  );
}
