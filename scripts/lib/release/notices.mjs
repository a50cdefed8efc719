// Collects the licence notices for the third-party code in the binary.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from '../bundle.mjs';
import { root } from '../setup.mjs';

/** esbuild's helper functions are in every bundle, although no source file imports esbuild. */
const BUNDLER = 'node_modules/esbuild';

/** The folders of the packages that the bundler reads for the binary. */
async function bundledPackages() {
  const { startUpPlugin } = await import('../start-up.mjs');
  const inputs = [];
  const recorder = {
    name: 'record-inputs',
    setup: ({ onEnd }) => onEnd(({ metafile }) => void inputs.push(...Object.keys(metafile?.inputs ?? {}))),
  };
  const plugins = [startUpPlugin, recorder];
  await build({ platform: 'node', define: { IS_BINARY: 'true' }, write: false, metafile: true, plugins });
  const folders = inputs.flatMap((path) => path.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []);
  return [...new Set([...folders, BUNDLER])].sort().map((folder) => join(root, folder));
}

/** The text of a package's licence files or, if it has none, the licence section of its README. */
export function licenceText(folder) {
  const read = (pattern) =>
    readdirSync(folder)
      .filter((name) => pattern.test(name))
      .sort()
      .map((name) => readFileSync(join(folder, name), 'utf8').trim())
      .join('\n\n');
  const inReadme = () => read(/^readme/i).match(/^#+ Licen[cs]e.*\n((?:(?!#).*\n?)*)/im)?.[1];
  const text = read(/^(licen[cs]e|copying|notice)/i) || inReadme();
  if (!/copyright/i.test(text ?? '')) throw new Error(`${folder} is bundled, but has no licence notice to include`);
  return text.trim();
}

function notice(title, text) {
  const rule = '='.repeat(80);
  return `${rule}\n${title}\n${rule}\n\n${text}\n`;
}

/** `node` has the `version` and `folder` of a Node package. Its licence covers the libraries inside Node too. */
export async function thirdPartyNotices(node) {
  const packages = (await bundledPackages()).map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    return notice(`${name} ${version} (${license})`, licenceText(folder));
  });
  return [
    'The berth binary contains the software below. These notices apply to that software, and not to berth itself.\n',
    notice(`Node.js ${node.version}`, licenceText(node.folder)),
    ...packages,
  ].join('\n');
}
