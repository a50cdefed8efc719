import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { bundleLauncher } from './bundle.mjs';

/**
 * Builds a launcher that makes V8 write coverage data into `records`. The launcher sets the variable itself, because
 * tests start it with a minimal environment.
 */
export async function bundleRecordingLauncher(launcher, records) {
  await bundleLauncher(launcher, {
    exported: { NODE_V8_COVERAGE: records },
    // If the bundle referred to its source map, Node would copy the map into every record.
    sourcemap: 'external',
    minifyWhitespace: false,
    minifySyntax: false,
  });
}

function readRecord(path) {
  try {
    return JSON.parse(readFileSync(path, 'utf8')).result;
  } catch {
    // A test killed berth while it was writing this record.
    return [];
  }
}

/** Merges all records into Istanbul's format, keyed by the path of each source file. */
export async function recordedCoverage(launcher, records) {
  const { mergeScriptCovs } = await import('@bcoe/v8-coverage');
  const { convert } = await import('ast-v8-to-istanbul');
  const { parseAstAsync } = await import('vite');
  const url = pathToFileURL(launcher).href;
  let coverage = { scriptId: '0', url, functions: [] };
  for (const name of readdirSync(records))
    coverage = mergeScriptCovs([coverage, ...readRecord(join(records, name)).filter((script) => script.url === url)]);
  const code = readFileSync(launcher, 'utf8');
  const sourceMap = JSON.parse(readFileSync(`${launcher}.map`, 'utf8'));
  return convert({ ast: parseAstAsync(code), code, coverage, sourceMap });
}
