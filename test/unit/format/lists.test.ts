import { expect, test } from 'vitest';
import { containerListing } from '../../../src/features/containers/columns.ts';
import { describePorts } from '../../../src/features/containers/ports-column.ts';
import { describeUsage } from '../../../src/features/system/disk-usage.ts';
import { ListFormat } from '../../../src/listings/listing.ts';

const container = { Id: 'c1', Names: ['/web'], Image: 'i', ImageID: 'x', Command: 'sh', Created: 0, State: 'created' };
const ps = (format, changes = {}) =>
  new ListFormat(containerListing({}), { format }).render([{ ...container, Status: '', ...changes }]);

test('a template error names the Go type that docker uses for its rows', () => {
  expect(() => ps('{{.Nope}}')).toThrow("can't evaluate field Nope in type *formatter.ContainerContext");
});

test('the raw format puts no space after a name that has no value', () => {
  expect(ps('raw')).toContain('state: created\nstatus:\nnames: web\nlabels:\nports:\n');
});

test.each([
  ['Up 2 minutes (healthy)', 'healthy'],
  ['Up 1 second (health: starting)', 'starting'],
  ['Up 2 minutes (Paused)', ''],
  ['Exited (0) 2 minutes ago', ''],
])('the health of %j is %j', (Status, health) => {
  expect(ps('table {{.HealthStatus}}', { Status })).toBe(`HEALTH STATUS\n${health}\n`);
});

test('JSON output has only the keys that docker 28 prints', () => {
  expect(JSON.parse(ps('json'))).not.toHaveProperty('HealthStatus');
});

test.each([
  [['web'], 'web'],
  [['/app/db', '/db'], 'db'],
  [['/app/db', '/web/db'], 'app/db,web/db'],
])('a container with the names %j is shown as %s', (Names, shown) => {
  expect(ps('{{.Names}}', { Names })).toBe(`${shown}\n`);
});

test('port ranges are listed in the order in which they end', () => {
  const exposed = (Type, ...numbers) => numbers.map((PrivatePort) => ({ Type, PrivatePort }));
  const ports = [
    ...exposed('tcp', 1, 2, 9),
    ...exposed('udp', 3, 5, 6),
    { Type: 'tcp', IP: '::', PrivatePort: 4, PublicPort: 4 },
    { Type: 'tcp', IP: '0.0.0.0', PrivatePort: 1, PublicPort: 81 },
  ];
  expect(describePorts(ports)).toBe('3/udp, 1-2/tcp, 9/tcp, 5-6/udp, [::]:4->4/tcp, 0.0.0.0:81->1/tcp');
});

test("df -v reads a cache record's parents from the key that begins with a space", () => {
  const usage = { BuildCache: [{ ID: 'c', ' Parents': ['a', 'b'] }] };
  expect(describeUsage(usage, '{{range .BuildCache}}{{.Parent}}{{end}}').text).toBe('a, b');
});

test('df -v does not mistake a bare tag for a repository', () => {
  const usage = { Images: [{ RepoTags: ['latest'] }] };
  expect(describeUsage(usage, '{{range .Images}}{{.Repository}} {{.Tag}}{{end}}').text).toBe('<none> <none>');
});
