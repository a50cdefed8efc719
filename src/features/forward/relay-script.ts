import { shellQuote } from '../../base/shell.ts';

/**
 * The shell scripts that carry one connection inside the helper.
 *
 * busybox has two versions of nc, and neither can relay a half-closed connection. One exits when the server has
 * finished sending, and the other does not even report that. So nc only connects, and hands the socket to a script.
 */

/** The helper's root is read-only, but this folder is not. */
const SCRATCH = '/dev/shm';

/** The helper's setup writes this script, which shuts down the sending side of the socket on its stdout. */
const SHUT_DOWN = `sh ${SCRATCH}/shut-down`;

/**
 * httpd is the only program in busybox that shuts down a socket which it did not open. It does so after it has answered
 * a request, so each of these scripts gives it a request whose answer is empty. Up to busybox 1.37, a CGI program that
 * prints nothing is enough. Later versions need a proxy request to a server that says nothing.
 */
const WAYS_TO_SHUT_DOWN = [
  String.raw`printf 'GET /cgi-bin/true HTTP/1.0\r\n\r\n' | httpd -i -c /dev/null -h ${SCRATCH}`,
  String.raw`nc -lnv -w 30 -s 127.0.0.1 -e sh -c 'read -r _; read -r _' 2>&1 >/dev/null | {
  IFS=': ' read -r _ _ _ port _
  echo "P:/:127.0.0.1:$port/" >${SCRATCH}/$$.conf
  printf 'GET / HTTP/1.0\r\n\r\n' | httpd -i -c ${SCRATCH}/$$.conf
  rm ${SCRATCH}/$$.conf; cat >/dev/null
}`,
];

/** Runs once, when the helper starts. It chooses a way to shut down that adds no bytes to a connection. */
export const SETUP = `mkdir ${SCRATCH}/cgi-bin && ln -s /bin/true ${SCRATCH}/cgi-bin/true || exit
for program in nc dd httpd; do command -v $program >/dev/null || { echo "it has no $program"; exit; }; done
[ -r /proc/self/io ] || { echo 'the kernel has no /proc/self/io'; exit; }
for way in ${WAYS_TO_SHUT_DOWN.map(shellQuote).join(' ')} ''; do
  printf %s "$way" >${SCRATCH}/shut-down
  [ -n "$(${SHUT_DOWN} 2>&1)" ] || break
done
[ -n "$way" ] || { echo 'this build of busybox cannot half-close a connection'; exit; }`;

/**
 * Stdin and stdout are the socket. Descriptors 5 and 6 are the exec's stdin and stdout. When the server has finished
 * sending, the subshell reports how many bytes it and dd have written. It takes the number from the kernel, because not
 * every dd prints it. dd fails if the server resets the connection.
 */
const RELAY = `echo "connected $1" >&2
{
  dd bs=65536 <&1 >&6 2>&- || kill -KILL 0
  while read -r counter bytes; do [ $counter != wchar: ] || echo "sent $bytes" >&2; done </proc/self/io
} &
dd bs=65536 <&5 2>&- && ${SHUT_DOWN}
wait`;

const CONNECT = `exec 5<&0 6>&1
relay=$1 port=$2; shift 2
for address; do nc "$address" "$port" -e sh -c "$relay" relay $$ && exit; done`;

/** The command that connects to the first of the addresses that accepts. */
export function relayCommand(port: number, addresses: readonly string[]): string[] {
  return ['sh', '-c', CONNECT, 'connect', RELAY, String(port), ...addresses];
}

/** What the scripts have reported on stderr so far. */
export interface RelayStatus {
  /** The process group of the scripts. It is set once the server has accepted the connection. */
  group?: number;
  /** How many bytes the server sent. It is set once the server has finished sending. */
  total?: number;
}

export function readStatus(stderr: string): RelayStatus {
  const numberAfter = (pattern: RegExp): number | undefined => {
    const digits = pattern.exec(stderr)?.[1];
    return digits === undefined ? undefined : Number(digits);
  };
  return { group: numberAfter(/^connected (\d+)\n/m), total: numberAfter(/^sent (\d+)\n/m) };
}
