import { expect, test } from 'vitest';
import { buildRequest, containerSettings, detach } from '../../../src/features/containers/request/request.ts';
import { isSameRequest } from '../../../src/features/containers/request/runlike.ts';
import { editRequest } from '../../../src/features/upgrade/request/edit.ts';
import { editFlags, readEdit } from '../../../src/features/upgrade/request/edit-flags.ts';
import { evaluate, tokenize } from '../../../src/flags/tokenize.ts';

const inputs = { env: {}, os: 'linux', proxies: [] };
const parse = (flags, line) => evaluate(flags, tokenize(line.split(' ').filter(Boolean), flags).occurrences);

function requestOf(line) {
  const request = buildRequest(parse(containerSettings, line), ['busybox'], inputs);
  detach(request);
  return request;
}

const edited = (line, change, mounted = []) =>
  editRequest(requestOf(line), readEdit(parse(editFlags, change), {}), mounted, inputs);

test.for([
  ['-m 64m --restart always', '-m 1g', '-m 1g --restart always'],
  ['-m 64m -u 1', '--unset memory', '-u 1'],
  ['--restart always --read-only', '--unset restart --read-only=false', ''],
  ['--stop-timeout 5', '--stop-timeout 0', '--stop-timeout 0'],
  ['', '-i', '-i'],
  ['-e A=1 -e B=2', '-e A=3 -e C=4', '-e A=3 -e B=2 -e C=4'],
  ['-e A=1 -e B=2 -l A=1', '--unset env=A', '-e B=2 -l A=1'],
  ['-e A=1 -e B=2', '--unset env -e C=3', '-e C=3'],
  ['-p 8080:80 -p 53:53/udp', '-p 9090:80', '-p 9090:80 -p 53:53/udp'],
  ['-p 8080:80', '-p 127.0.0.1:1:80 -p [::1]:1:80', '-p 127.0.0.1:1:80 -p [::1]:1:80'],
  ['-p 8000-8002:90-92', '--unset publish=91', '-p 8000:90 -p 8002:92'],
  ['-p 8080:80 -p 80:8080', '--unset publish=80', '-p 80:8080'],
  ['-p 8080:80', '--unset publish=8080', ''],
  ['-v a:/a -v b:/b:ro', '-v c:/b/', '-v a:/a -v c:/b/'],
  ['--mount src=a,dst=/a --tmpfs /t', '-v b:/a -v t:/t', '-v b:/a -v t:/t'],
  ['--mount src=a,dst=/a -v /b', '--unset volume=/a --unset mount=/b', ''],
  ['-v a:/a', '--unset volume=a', ''],
  ['--cap-add NET_ADMIN --cap-add KILL', '--cap-drop cap_net_admin', '--cap-add KILL --cap-drop NET_ADMIN'],
  ['--ulimit nofile=1:2 --ulimit core=0', '--ulimit nofile=5', '--ulimit nofile=5 --ulimit core=0'],
  [
    '--add-host a:10.0.0.1 --dns 10.0.0.2',
    '--add-host a=10.0.0.9 --dns 10.0.0.3',
    '--add-host a:10.0.0.9 --dns 10.0.0.2 --dns 10.0.0.3',
  ],
  ['--health-cmd a --health-retries 2', '--health-cmd b', '--health-cmd b --health-retries 2'],
  ['--no-healthcheck', '--health-cmd b', '--health-cmd b'],
  ['--link db:store', '--link other:store', '--link other:store'],
  ['--network one --ip 10.0.0.1 --network-alias a', '--ip 10.0.0.2', '--network one --ip 10.0.0.2 --network-alias a'],
  ['--network one --ip 10.0.0.1 --ip6 fd::1', '--unset ip', '--network one --ip6 fd::1'],
  [
    '--network one --ip 10.0.0.1',
    '--network two --ip 10.1.0.1',
    '--network name=one,ip=10.0.0.1 --network name=two,ip=10.1.0.1',
  ],
  ['--network one --network two', '--unset network=one', '--network two'],
  ['--network one', '--unset network', ''],
  ['--network one --network two', '--network host', '--network host'],
  ['--network container:a', '--network one', '--network one'],
])('"%s", changed by "%s", is "%s"', ([line, change, wanted]) => {
  const { request, unmatched } = edited(line, change);
  expect(isSameRequest(request, requestOf(wanted)), JSON.stringify(request)).toBe(true);
  expect([isSameRequest(request, requestOf(line)), unmatched]).toEqual([false, []]);
});

test.for(['-e A=1', '-p 8080:80', '-m 64m', '--restart no', '--privileged=false'])(
  '"%s" changes nothing that has it already',
  (change) => {
    const line = '-e A=1 -e B=2 -p 8080:80 -m 64m';
    expect(isSameRequest(edited(line, change).request, requestOf(line))).toBe(true);
  },
);

test('asking again for an anonymous volume keeps the one that has the data', () => {
  const { request } = edited('-v old:/data', '-v /data', [{ Type: 'volume', Name: 'old', Destination: '/data' }]);
  expect(request.HostConfig.Mounts).toEqual([{ Type: 'volume', Source: 'old', Target: '/data' }]);
});

test('a removal that finds nothing is reported', () => {
  expect(edited('-e A=1', '--unset env=B --unset network=one').unmatched.map(({ key }) => key)).toEqual(['one', 'B']);
});

test.for([
  ['env=', 'is a shell variable unset?'],
  ['memory=1', 'takes no key'],
  ['memroy', "Did you mean 'memory'?"],
  ['env-file', 'unset env=NAME'],
])('--unset %s is refused', ([text, reason]) => {
  expect(() => parse(editFlags, `--unset ${text}`)).toThrow(reason);
});
