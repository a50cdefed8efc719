import { join } from 'node:path';
import { fakeEngine } from '../../support/fake-engine.ts';
import { blobName, digestOf, filesIn, tarOf } from '../../support/image-archive.ts';
import { temporaryFolder } from '../../support/shell.ts';

export const [BASE, TOP] = ['base layer '.repeat(10_000), 'top layer '.repeat(1000)];
export const ID = digestOf('config');
export const IMAGE_ROUTE = `GET /images/${ID}/json`;
export const TAG_ROUTE = `POST /images/${ID}/tag`;
export const LOAD_ROUTE = 'POST /images/load';

export const recordOf = (layers, fields) => ({
  Id: ID,
  Os: 'linux',
  Architecture: 'amd64',
  Created: '2025-01-01T00:00:00Z',
  RootFS: { Layers: layers.map(digestOf) },
  ...fields,
});

/** The routes by which an engine says what it is. */
export const kindOf = ({ ApiVersion = '1.50', isContainerd = false } = {}) => ({
  'GET /version': { Os: 'linux', Arch: 'amd64', ApiVersion },
  'GET /info': { DriverStatus: isContainerd ? [['driver-type', 'io.containerd.snapshotter.v1']] : [] },
});

/** What `save` gives from Engine 25 on. */
export function savedLayout(layers) {
  const manifest = [{ Config: blobName('config'), Layers: layers.map(blobName) }];
  const blobs = Object.fromEntries(['config', ...layers].map((content) => [blobName(content), content]));
  return tarOf({ ...blobs, 'index.json': '{}', 'manifest.json': JSON.stringify(manifest), 'oci-layout': '{}' });
}

export const loaded = (response) => response.end(JSON.stringify({ stream: `Loaded image ID: ${ID}\n` }));

/**
 * A source that has the image "app", and a target at $TO that has only its base. The target reads only gzip, so the
 * tests can unpack what it gets on any Node. The routes that are given replace those of either engine.
 */
export async function twoEngines({ source: sourceRoutes, target: targetRoutes } = {}) {
  const source = await fakeEngine({
    ...kindOf(),
    'GET /images/app/json': recordOf([BASE, TOP]),
    'GET /images/get': await savedLayout([BASE, TOP]),
    ...sourceRoutes,
  });
  const path = join(temporaryFolder(), 'target.sock');
  const target = await fakeEngine(
    {
      ...kindOf({ ApiVersion: '1.41' }),
      'GET /images/json': [{ Id: 'base' }],
      'GET /images/base/json': recordOf([BASE]),
      [IMAGE_ROUTE]: (response) =>
        target.callsTo(LOAD_ROUTE).length > 0
          ? response.end(JSON.stringify(recordOf([BASE, TOP])))
          : response.writeHead(404).end('{"message":"No such image"}'),
      [LOAD_ROUTE]: loaded,
      [TAG_ROUTE]: {},
      ...targetRoutes,
    },
    { listenOn: path },
  );
  return {
    source,
    target,
    sh: (script) => source.sh(script, { TO: `unix://${path}` }),
    /** The names of the files in each archive that the target got. */
    uploads: () => Promise.all(target.callsTo(LOAD_ROUTE).map(async ({ body }) => Object.keys(await filesIn(body)))),
  };
}
