import { execFileSync } from 'node:child_process';
import { mkdirSync, renameSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { commandPrefix, executableName, HOST, publishedNode, strippedNode } from './embedded-node.mjs';

/**
 * Builds one executable from CommonJS pieces. The data that pkg injects works only with the Node version that created
 * it, so the packing runs under this host's build of that version.
 */
export function makeBinary(pieces, output, target = HOST) {
  const draft = executableName(`${output}.draft`, target);
  mkdirSync(dirname(output), { recursive: true });
  const packer = fileURLToPath(new URL('pack-binary.mjs', import.meta.url));
  // NODE_OPTIONS would become part of the code caches' fingerprint, and the binary would then reject the caches.
  const env = { ...process.env, NODE_OPTIONS: undefined };
  execFileSync(publishedNode(HOST), [packer], {
    env,
    input: JSON.stringify({ pieces, target, node: strippedNode(target), output: draft, prefix: commandPrefix(target) }),
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  // Renaming works even while the old binary is running.
  renameSync(draft, output);
}
