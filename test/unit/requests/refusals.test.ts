import { createServer } from 'node:http';
import { describe, expect, test } from 'vitest';
import { splitWords } from '../../../src/base/shell.ts';
import { fakeEngine, refusal } from '../../support/fake-engine.ts';
import { runInProcess } from '../../support/in-process.ts';
import { cli, isBerth, launcher, temporaryFolder } from '../../support/shell.ts';

/** Runs a command line on an engine that refuses everything. BERTH_TEST_CLI can confirm the messages with docker. */
async function attempt(line, before) {
  const server = createServer();
  const engine = await fakeEngine({ '*': refusal(404, 'page not found') }, { server });
  const inShell = () => engine.shCli(`${before ?? ''}\nstatus docker ${line}`);
  const inProcess = async () => {
    const env = { DOCKER_HOST: `unix://${server.address()}`, DOCKER_CONFIG: temporaryFolder() };
    const { stdout, stderr, exitCode } = await runInProcess(splitWords(line), env);
    return `${stdout}${stderr}[exit ${exitCode}]\n`;
  };
  const output = await (cli === launcher && !before ? inProcess() : inShell());
  return {
    output,
    firstLine: output.split('\n')[0],
    exitCode: Number(/\[exit (\d+)\]\n$/.exec(output)[1]),
    calls: engine.calls.map(({ route }) => route).filter((route) => !route.endsWith('/_ping')),
  };
}

const syntax = (kind, text) => `strconv.Parse${kind}: parsing "${text}": invalid syntax`;

test.each([
  ['--rm', '', syntax('Bool', '')],
  ['--stop-timeout', '08', syntax('Int', '08')],
  ['--blkio-weight', '-1', syntax('Uint', '-1')],
  ['--blkio-weight', '65536', 'strconv.ParseUint: parsing "65536": value out of range'],
  ['--shm-size', '', "invalid size: ''"],
  ['--shm-size', '-1', "invalid size: '-1'"],
  ['--shm-size', '1.2.3m', syntax('Float', '1.2.3')],
  ['--shm-size', '1XB', "invalid suffix: 'xb'"],
  ['--mount', '', 'EOF'],
  ['--ulimit', 'core=', syntax('Int', '')],
  [
    '--ulimit',
    'core=-1:1',
    'ulimit soft limit must be less than or equal to hard limit: soft: -1 (unlimited), hard: 1',
  ],
  ['--gpus', 'x', 'invalid count (x): value must be either "all" or an integer: invalid syntax'],
  ['--gpus', '1,count=2', "gpu request key 'count' can be specified only once"],
  ['--gpus', 'Driver=x', "unexpected key 'Driver' in 'Driver=x'"],
  ['--gpus', 'options=', 'failed to read gpu options: EOF'],
  ['--blkio-weight-device', '/dev/a:9', 'invalid weight for device: /dev/a:9'],
  [
    '--device-read-iops',
    '/dev/a:1k',
    'invalid rate for device: /dev/a:1k. The correct format is <device-path>:<number>. Number must be a positive integer',
  ],
  ['--network', 'name=a,alias', 'invalid field alias'],
  ['--network', 'name=a,gw-priority=x', 'invalid gw-priority (x): invalid syntax'],
  ['--net', 'name=a,x=y', 'invalid field key x'],
])('create %s=%s is a flag error', async (flag, text, message) => {
  expect(await attempt(`create ${flag}='${text}' busybox`)).toMatchObject({
    firstLine: `invalid argument "${text}" for "${flag}" flag: ${message}`,
    exitCode: 125,
    calls: [],
  });
});

test.each([
  [`--mount 'dst="/a'`, 'parse error on line 1, column 5: bare " in non-quoted-field'],
  [`--mount '"dst=/a"x'`, 'parse error on line 1, column 8: extraneous or missing " in quoted-field'],
  [`--mount '"dst=/a'`, 'parse error on line 1, column 8: extraneous or missing " in quoted-field'],
  ["-e ''", 'invalid argument "" for "-e, --env" flag: invalid environment variable:'],
  ['--storage-opt size', 'docker: invalid storage option'],
  ["--expose ''", 'docker: invalid range format for --expose: , error: empty string specified for ports'],
  ['--expose 2-1', 'docker: invalid range format for --expose: 2-1, error: invalid range specified for port: 2-1'],
  ['-p published=1', 'docker: no port specified: 1:/tcp<empty>'],
  ['-v ab:/b:ro:', 'docker: invalid spec: ab:/b:ro:: too many colons'],
  ['--network name=a,mac-address=x', 'docker: x is not a valid mac address'],
  ['--restart on-failure:99999999999999999999', 'maximum retry count must be an integer'],
])('create %s exits 125', async (flags, message) => {
  expect(await attempt(`create ${flags} busybox`)).toMatchObject({
    firstLine: expect.stringContaining(message),
    exitCode: 125,
    calls: [],
  });
});

test.each([
  ["rm -f ''", 'container name cannot be empty'],
  ["rm ' '", 'invalid container name or ID: value is empty'],
  ["diff ''", 'Container name cannot be empty'],
  ["commit ' '", 'invalid container name or ID: value is empty'],
  ["network connect front ''", 'invalid container name or ID: value is empty'],
  ["network disconnect '' ''", 'invalid network name or ID: value is empty'],
  ['network connect --driver-opt a front web', 'invalid key/value pair format in driver options'],
  ['network create --subnet 10.0.0.0/8 --ip-range 10.0.0.1 n', 'invalid CIDR address: 10.0.0.1'],
  [
    'network create --subnet 10.1.0.0/16,11.0.0.0/8,10.0.0.0/8 n',
    'multiple overlapping subnet configuration is not supported',
  ],
  [`tag a b@sha256:${'f'.repeat(64)}`, 'refusing to create a tag with a digest reference'],
  ["history --platform 'linux/*' a", 'invalid platform: "linux/*": wildcards not yet supported: invalid argument'],
  ['rmi --platform a/b/c/d a', '"a/b/c/d": cannot parse platform specifier: invalid argument'],
])('%s exits 1 before any call', async (line, message) => {
  expect(await attempt(line)).toMatchObject({ output: `${message}\n[exit 1]\n`, calls: [] });
});

test.each([
  ['5x', 'failed to parse value as time or duration: "5x"'],
  ['2024-13-01', 'parsing time "2024-13-01": month out of range'],
  ['2024-1-1', 'parsing time "2024-1-1" as "2006-01-02": cannot parse "1-1" as "01"'],
  ['2024-01-01 10:00', 'parsing time "2024-01-01 10:00": extra text: " 10:00"'],
])('the time %s is refused', async (text, message) => {
  expect((await attempt(`events --since '${text}'`)).firstLine).toContain(message);
});

test("whitespace in an image's name is not trimmed", async () => {
  expect((await attempt("rmi ' '")).calls).toEqual(['DELETE /images/%20']);
});

test('rmi -f succeeds for an empty name, as it does for a missing image', async () => {
  expect((await attempt("rmi -f ''")).output).toBe('Error response from daemon: page not found\n[exit 0]\n');
});

test('network rm prints "exit status 1" after its errors', async () => {
  expect((await attempt('network rm a')).output).toBe(
    'Error response from daemon: page not found\nexit status 1\n[exit 1]\n',
  );
});

test("an env file with whitespace in a variable's name is refused", async () => {
  expect(await attempt('create --env-file vars busybox', "echo 'A =1' >vars")).toMatchObject({
    firstLine: "docker: invalid env file (vars): variable 'A ' contains whitespaces",
    exitCode: 125,
  });
});

test('a seccomp profile that is not JSON is refused, and not shown', async () => {
  expect((await attempt('create --security-opt seccomp=p busybox', 'echo private >p')).firstLine).toBe(
    "docker: compacting json for seccomp profile (p) failed: invalid character 'p' looking for beginning of value",
  );
});

describe.skipIf(!isBerth)('unlike docker', () => {
  test.each([
    ['create -e =hunter2 busybox', undefined, 'invalid environment variable: =***'],
    ['create --env-file vars busybox', 'echo =hunter2 >vars', "no variable name on line '=***'"],
  ])('%s keeps the value of a variable without a name out of the error', async (line, before, message) => {
    const { output } = await attempt(line, before);
    expect(output).toContain(message);
    expect(output).not.toContain('hunter2');
  });

  test('commit refuses --pause with --no-pause', async () => {
    expect(await attempt('commit --pause --no-pause web')).toMatchObject({
      firstLine: expect.stringMatching(/conflicting options.*--no-pause/),
      exitCode: 1,
      calls: [],
    });
  });

  test('a relative source in a deleted directory is refused, and the error names the cause', async () => {
    const { output } = await attempt('create -v ./x:/x busybox', 'mkdir gone; cd gone; rmdir ../gone');
    expect(output).toMatch(/getwd.*no such file or directory/);
  });
});
