import { expect } from 'vitest';
import { addition, useSandbox } from '../support/sandbox.ts';
import { HELPERS, testUpgradesOn } from '../support/upgrade-suite.ts';

const sandbox = useSandbox('containerd');

testUpgradesOn(sandbox, 'containerd');

addition('a container of a foreign platform stays on it, and is up to date when only another one changes', async () => {
  const output = await sandbox.sh(`${HELPERS}
    variant() { tar c -T /dev/null | quiet docker import --platform linux/$1 -c "ENV V=$2" - $image:\${1//\\//-}; quiet docker push $image:\${1//\\//-}; }
    combine() {
      nsenter -t $SANDBOX_PID -n docker manifest create --insecure $image $image:arm64 $image:arm-v7
      nsenter -t $SANDBOX_PID -n docker manifest push --purge --insecure $image
    }
    variant arm64 arm64-1; variant arm/v7 arm-1; quiet combine
    quiet docker create --name app --platform linux/arm/v7 $image true
    variant arm64 arm64-2; quiet combine; outcomes --pull always app
    variant arm/v7 arm-2; quiet combine; outcomes --pull always app --image-defaults new
    docker inspect -f '{{json .Config.Env}}' app | grep -o 'V=[^"]*'; docker runlike app | grep -o 'linux/arm/v7'
  `);
  expect(output).toBe('app unchanged\n[exit 0]\napp recreated\n[exit 0]\nV=arm-2\nlinux/arm/v7\n');
});
