/**
 * The shell scripts that carry one connection inside the helper.
 *
 * busybox has two versions of nc, and neither can relay a half-closed connection. One exits when the server has
 * finished sending, and the other does not even report that. So nc only connects, and hands the socket to a script.
 */

const WEB_ROOT = '/dev/shm';

/**
 * Shuts down the sending side of the socket on stdout. httpd is the only program in busybox that does this to a socket
 * which it did not open. It does so after a request, and writes nothing if the request's CGI program prints nothing.
 */
const SHUT_DOWN = `printf 'GET /cgi-bin/true HTTP/1.0\\r\\n\\r\\n' | httpd -i -c /dev/null -h ${WEB_ROOT}`;

/** Runs once, when the helper starts. It makes sure that SHUT_DOWN adds no bytes to a connection. */
export const SETUP = `mkdir ${WEB_ROOT}/cgi-bin && ln -s /bin/true ${WEB_ROOT}/cgi-bin/true || exit
for program in nc dd httpd; do command -v $program >/dev/null || { echo "it has no $program"; exit; }; done
[ -r /proc/self/io ] || { echo 'the kernel has no /proc/self/io'; exit; }
[ -z "$(${SHUT_DOWN} 2>&1)" ] || { echo 'its httpd cannot run CGI programs'; exit; }`;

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
