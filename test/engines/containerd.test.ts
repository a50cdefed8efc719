import { expect } from 'vitest';
import { testAdditionsOn } from '../support/engine-kinds.ts';
import { dropIn, useSandbox } from '../support/sandbox.ts';

const { sh } = useSandbox('containerd', 'experimental');

/** Pushes an index with two platforms to the open registry, under the name two:both. */
const TWO_PLATFORMS = String.raw`
  R=127.0.0.1:5000; registry() { nsenter -t $SANDBOX_PID -n curl -sS "$@"; }
  for arch in amd64 arm64; do
    echo $arch >f; tar c f | quiet docker import --platform linux/$arch - $R/two:$arch; quiet docker push $R/two:$arch
    parts="$parts,$(docker image inspect -f '{{with .Descriptor}}{"mediaType":"{{.MediaType}}","digest":"{{.Digest}}","size":{{.Size}}{{end}}' $R/two:$arch)"
    parts="$parts,\"platform\":{\"os\":\"linux\",\"architecture\":\"$arch\"}}"; quiet docker rmi $R/two:$arch
  done
  index=application/vnd.oci.image.index.v1+json
  registry -X PUT -H "Content-Type: $index" $R/v2/two/manifests/both \
    -d "{\"schemaVersion\":2,\"mediaType\":\"$index\",\"manifests\":[$(echo $parts | cut -c2-)]}"`;

dropIn('pushing an image that has only one of its platforms reports the digest that replaced the index', async () => {
  const output = await sh(`${TWO_PLATFORMS}
    quiet docker pull $R/two:both; docker tag $R/two:both $R/copy:1; docker push -q $R/copy:1 | sed 's/\\x1b[^m]*m//g'`);
  expect(output).toBe(`127.0.0.1:5000/copy:1

 Info -> Not all multiplatform-content is present and only the available single-platform image was pushed
         sha256:<id> -> sha256:<id>
`);
});

dropIn('images --tree shows the platforms of an image', async () => {
  const output = await sh(`${TWO_PLATFORMS}
    quiet docker pull $R/two:both; docker images --tree $R/two | grep -o '[^ ]*─ [a-z0-9/]*' | sed 's/\\x1b[^m]*m//g'`);
  expect(output).toBe('├─ linux/amd64\n└─ linux/arm64\n');
});

dropIn('push --platform warns that attestations are not included', async () => {
  const output = await sh(`
    docker tag busybox 127.0.0.1:5000/one; platform=$(docker version -f '{{.Server.Os}}/{{.Server.Arch}}')
    docker push -q --platform $platform 127.0.0.1:5000/one`);
  expect(output).toMatch(/attestations, will not be included.*\n127.0.0.1:5000\/one:latest\n$/s);
});

dropIn("templates see an image's digest and a container's platform", async () => {
  const output = await sh(`
    docker image inspect -f '{{.Descriptor.Digest.Algorithm}} {{.Descriptor.Digest.Encoded}}' busybox
    quiet docker create busybox; docker ps -a --format '{{if .Platform}}{{.Platform.OS}}{{end}}'`);
  expect(output).toBe('sha256 <id>\nlinux\n');
});

dropIn('a checkpoint stops the container, and is listed until it is removed', async () => {
  const output = await sh(`
    quiet docker run -d --name one --network host busybox sleep 300
    docker checkpoint create one first; eventually '[ "$(state one)" = "/one exited" ]'
    docker checkpoint ls one; docker checkpoint rm one first; docker checkpoint ls one`);
  expect(output).toBe('first\nCHECKPOINT NAME\nfirst\nCHECKPOINT NAME\n');
});

dropIn('start --checkpoint resumes the process where it stopped', async () => {
  const output = await sh(`
    quiet docker run -d --name one --network host busybox sh -c 'echo began; until [ -e /go ]; do sleep 0.1; done; echo ended'
    eventually 'docker logs one | grep began'; quiet docker checkpoint create one first
    eventually '[ "$(state one)" = "/one exited" ]'
    # The engine sometimes refuses because containerd still has the checkpoint's content. Only that error is retried.
    eventually 'docker start --checkpoint first one >said 2>&1 || ! grep "already exists" said'; cat said
    quiet docker exec one touch /go; quiet docker wait one; docker logs one`);
  expect(output).toBe('began\nended\n');
});

testAdditionsOn(sh);
