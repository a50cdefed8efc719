import { expect, test } from 'vitest';
import { fakeEngineInProcess } from '../../support/fake-engine.ts';

const network = { Name: 'n<1>', Id: 'abc', Created: '2024-03-05T07:08:09.5Z', Labels: { a: '1' } };

test.for([
  [
    '{{eq .Options nil}} {{eq .Labels nil}} {{eq .IPAM.Config nil}} {{eq .ConfigFrom .ConfigFrom}}',
    'true false true true',
  ],
  [
    '{{len .Labels}} {{index .Name 0}} {{slice .Name 1}} {{le 1 1}} {{gt "b" "a"}} {{ge 1 2}}',
    '1 110 <1> true true false',
  ],
  [
    '{{pad .Name 1 2}}|{{println 1 "a"}}{{html .Name}} {{js .Name}} {{title "a b"}}',
    ' n<1>  |1 a\nn&lt;1&gt; n\\u003C1\\u003E A B',
  ],
  [
    '{{with .Created}}{{.UnixMilli}} {{.UnixMicro}} {{.UnixNano}} {{.IsZero}} {{.IsDST}} {{.Location}}{{end}}',
    '1709622489500 1709622489500000 1709622489500000000 false false UTC',
  ],
  [
    '{{with .Created}}{{.UTC.Year}} {{.Month}} {{.Weekday}} {{.YearDay}} {{.Nanosecond}} {{.Compare .}}{{end}}',
    '2024 March Tuesday 65 500000000 0',
  ],
  [
    '{{with (.Created.AddDate 0 0 1).Sub .Created}}{{.Hours}} {{.Milliseconds}} {{.Nanoseconds}} {{.Abs}}{{end}}',
    '24 86400000 86400000000000 24h0m0s',
  ],
])('the template %s renders as it does in docker', async ([template, expected]) => {
  const engine = await fakeEngineInProcess({ 'GET /networks/n': network });
  expect(await engine.shCli('docker network inspect -f "$TEMPLATE" n', { TEMPLATE: template })).toBe(`${expected}\n`);
});
