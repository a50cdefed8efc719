import fc from 'fast-check';
import { expect } from 'vitest';
import { shellQuote } from '../../src/base/shell.ts';
import { engineRuns } from './properties.ts';
import { NETWORKS, runFlags, settingsOf } from './run-flags.ts';
import { addition } from './sandbox.ts';

/**
 * `release NAME CHANGE` builds an image from busybox. `publish CHANGE` puts one into the registry as $image, and leaves
 * the engine's own tag where it was. `upgrade` is `recreate` without the wait for the new container to stay up.
 */
export const HELPERS = `
  image=127.0.0.1:5000/app$RANDOM$RANDOM
  release() { quiet docker create --name draft busybox; quiet docker commit -c "$2" draft $1; quiet docker rm draft; }
  publish() {
    local before=$(docker images -q $image:latest | head -n 1); [ "$before" ] && docker tag $before parked
    release $image "$1"; quiet docker push $image:latest; quiet docker rmi $image
    [ "$before" ] && docker tag $before $image && quiet docker rmi parked
  }
  service() { local name=$1; shift; quiet docker run -d --name $name --stop-signal KILL "$@" sh -c '[ -z "$BAD" ] && exec sleep 300'; }
  upgrade() { docker recreate --min-uptime 0 "$@"; }
  outcomes() { docker recreate --format '{{.Name}} {{.Outcome}}' "$@" 2>said; echo "[exit $?]"; }
  namespace() { docker exec $1 readlink /proc/self/ns/$2; }
  shares() { [ "$(namespace $1 $3)" = "$(namespace $2 $3)" ] && echo "$1 shares $3 with $2"; }
`;

/** A container's settings, apart from what a recreation is meant to change. */
function comparable(container) {
  const { Config, HostConfig, Networks } = settingsOf(container);
  const { 'berth.chosen': _, ...Labels } = Config.Labels;
  // An anonymous volume is mounted by its name from then on, which Podman shows as a bind.
  const isAnonymous = (source) => /^[\da-f]{64}\b/.test(source);
  const Mounts = HostConfig.Mounts?.filter(({ Source }) => !isAnonymous(Source)) ?? [];
  const Binds = HostConfig.Binds?.filter((bind) => !isAnonymous(bind)).sort() ?? [];
  return {
    Config: { ...Config, Labels, Env: Config.Env.toSorted() },
    HostConfig: { ...HostConfig, Mounts, Binds },
    Networks,
    mounted: container.Mounts.map(({ Source, Destination, RW }) => [Destination, Source, RW]).sort(),
  };
}

/** The tests of upgrading that every kind of engine must pass. */
export function testUpgradesOn({ sh, get }, kind) {
  const run = (script) => sh(`${HELPERS}\n${script}`);

  addition('recreate --force keeps the settings and the data for random flags', { timeout: 900_000 }, async () => {
    await sh(NETWORKS);
    const property = fc.asyncProperty(runFlags, async (flags) => {
      // It is created rather than run, since not every setting can start here.
      const created = await sh(`quiet docker rm -f app
        status docker create --name app -v /data ${flags.map(shellQuote).join(' ')} busybox true
        echo precious >f; docker cp f app:/data`);
      // Podman refuses some of the flags that Docker takes.
      fc.pre(kind !== 'podman' || created.endsWith('[exit 0]\n'));
      const old = await get('/containers/app/json');
      const output = await sh(
        'docker recreate app; docker recreate --force app 2>&1 | grep -v WARNING; docker cp app:/data/f - | tar xO',
      );
      expect(output).toBe('app is up to date: neither its image nor its settings would change\napp\napp\nprecious\n');
      const fresh = await get('/containers/app/json');
      expect(fresh.Id).not.toBe(old.Id);
      expect(comparable(fresh)).toEqual(comparable(old));
    });
    await fc.assert(property, engineRuns(8));
  });

  addition('dependents are mended after an upgrade and after a rollback, and are recreated only once', async () => {
    const output = await run(`
      release base 'ENV V=1'; service vpn --ipc shareable base
      service app --network container:vpn base; service tool --pid container:vpn --ipc container:vpn busybox
      check() { shares app vpn net; shares tool vpn pid; shares tool vpn ipc; docker ps -a --format '{{.Names}}' | sort | xargs; }
      docker tag base base:old; release base 'ENV V=2'
      docker recreate --dry-run vpn | grep -v '^ '; outcomes --all --min-uptime 0; check
      outcomes vpn -e BAD=1; check
    `);
    const sound = 'app shares net with vpn\ntool shares pid with vpn\ntool shares ipc with vpn\napp tool vpn\n';
    const [preview, upgraded, rolledBack] = output.split(/(?=^vpn r)/m).map((part) => part.split(/\[exit (\d)\]\n/));
    expect(preview[0].split('\n').sort()).toEqual([
      '',
      'app would be recreated to mend its --network container:vpn',
      'tool would be recreated to mend its --pid container:vpn and --ipc container:vpn',
      'vpn would be recreated',
    ]);
    expect(upgraded).toEqual([expect.stringMatching(/^vpn recreated\n((app|tool) recreated\n){2}$/), '0', sound]);
    expect(rolledBack).toEqual([expect.stringMatching(/^vpn rolled-back\n((app|tool) unchanged\n){2}$/), '1', sound]);
  });

  addition('a nightly run takes new releases, skips one that was rolled back, and is silent otherwise', async () => {
    const output = await run(`
      publish 'ENV V=1'; service web -e MINE=1 $image; service pinned -l berth.recreate=false $image
      release homemade 'ENV V=1'; service own homemade
      version() { docker exec web sh -c 'echo "web runs $V with $MINE"'; }
      docker recreate --pull always --all -q 2>&1 >/dev/null
      publish 'ENV V=2 BAD=1'; outcomes --pull always --all; outcomes --pull always --filter name=web
      upgrade web -e MINE=2 2>/dev/null; version
      publish 'ENV V=3'; outcomes --pull always --filter name=web --min-uptime 0; version; docker volume ls -q
    `);
    expect(output).toBe(`own unchanged
pinned skipped
web rolled-back
[exit 1]
web skipped
[exit 0]
web
web runs 1 with 2
web recreated
[exit 0]
web runs 3 with 2
`);
  });

  addition("a selection does not replace an image that was built here with a registry's image", async () => {
    const output = await run(`
      publish 'ENV WHO=registry'; release $image 'ENV WHO=here'; service app $image
      outcomes --pull always --all; docker exec app sh -c 'echo $WHO'; grep -c 'built or loaded here' said
    `);
    expect(output).toBe('app unchanged\n[exit 0]\nhere\n1\n');
  });

  addition('a chosen value outlasts a release that has it as its default, and stays out of labels', async () => {
    const output = await run(`
      release app:2 'ENV AUTH=s3cret'; release app:3 'ENV AUTH=off'
      quiet docker create --name web --network none -e AUTH=s3cret busybox sh -c 'echo $AUTH'
      docker recreate web --image app:2; docker recreate web --image app:3; docker start -a web
      docker inspect -f '{{json .Config.Labels}}' web | grep -c s3cret; docker runlike web | grep -c berth
    `);
    expect(output).toBe('web\nweb\ns3cret\n0\n0\n');
  });

  addition('--rmi removes an old image only when it has no other tag and no other container', async () => {
    const output = await run(`
      for name in alone tagged used; do release $name:1 "ENV V=$name"; quiet docker create --name $name $name:1 true; done
      docker tag tagged:1 keep; quiet docker create --name user used:1 true
      quiet docker recreate --rmi --image busybox alone tagged used; docker images --format '{{.Repository}}' | sed 's|.*/||' | sort | xargs
    `);
    expect(output).toBe('busybox keep tagged used\n');
  });
}
