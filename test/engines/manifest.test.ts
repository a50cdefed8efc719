import { expect } from 'vitest';
import { addition, dropIn, useSandbox } from '../support/sandbox.ts';

const { sh } = useSandbox();

/** The registries listen in the sandbox's network. */
const HELPERS = `
  inside() { nsenter -t $SANDBOX_PID -n docker "$@"; }
  publish() { docker tag busybox $1; quiet docker push $1; }`;

dropIn('an engine can pull a manifest list that was pushed to a different repository than its images', async () => {
  const script = `${HELPERS}; R=127.0.0.1:5000; publish $R/part:1
    inside manifest create --insecure $R/whole $R/part:1; inside manifest push --purge $R/whole
    inside manifest inspect --insecure $R/whole | grep -c '"os": "linux"'
    docker run -q --rm $R/whole echo ran`;
  expect(await sh(script)).toBe(`Created manifest list 127.0.0.1:5000/whole:latest
Pushed ref 127.0.0.1:5000/whole@sha256:<id> with digest: sha256:<id>
sha256:<id>
1
ran
`);
});

dropIn('manifest uses the stored login', async () => {
  const script = `${HELPERS}; R=127.0.0.1:5001; quiet docker login -u tester -p 'p???~~~:x' $R; publish $R/app:1
    inside manifest create --insecure $R/app $R/app:1; inside manifest push $R/app
    quiet docker logout $R; status inside manifest inspect --insecure $R/app:1`;
  expect(await sh(script)).toBe(`Created manifest list 127.0.0.1:5001/app:latest
sha256:<id>
Get "http://127.0.0.1:5001/v2/app/manifests/1": no basic auth credentials
[exit 1]
`);
});

addition('search --list-tags lists what was pushed', async () => {
  const script = `${HELPERS}; R=127.0.0.1:5000; publish $R/tags:1.10; publish $R/tags:1.9; inside search --list-tags $R/tags`;
  expect(await sh(script)).toBe(`NAME                  TAG
127.0.0.1:5000/tags   1.9
127.0.0.1:5000/tags   1.10
`);
});
