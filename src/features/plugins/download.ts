import { BerthError } from '../../base/errors.ts';
import { quote } from '../../base/text.ts';
import type { Io } from '../../cli/io.ts';
import { refuseContentTrust, trustFlag } from '../../cli/trust.ts';
import type { Engine } from '../../engine/engine.ts';
import { EngineError } from '../../engine/errors.ts';
import * as plugins from '../../engine/plugins.ts';
import { type FlagValues, flag } from '../../flags/flag.ts';
import { formatReference, fullName, parseReference } from '../../values/reference.ts';
import { confirm } from '../../verbs/prompt.ts';
import { authFor } from '../registry/logins.ts';

/** The flags that `install` and `upgrade` share. */
export const downloadFlags = {
  grantAll: flag.boolean(
    '--grant-all-permissions',
    'Grant the privileges that the plugin requests, without asking for confirmation',
  ),
  disableContentTrust: trustFlag,
};

/** Fetches the privileges that a plugin in a registry needs, and asks the user to grant them. */
export async function approveDownload(
  io: Io,
  engine: Engine,
  name: string,
  options: FlagValues<typeof downloadFlags>,
): Promise<plugins.PluginDownload> {
  const reference = parseReference(name);
  if (!reference.digest) refuseContentTrust(io, options.disableContentTrust);
  const remote = formatReference(reference, fullName);
  const auth = await authFor(io, reference.domain);
  const privileges = await plugins.privileges(engine, remote, auth).catch(adviseOnImage);
  if (privileges?.length && !options.grantAll && !(await askToGrant(io, name, privileges)))
    throw new BerthError(`permission denied while installing plugin ${remote}`);
  return { remote, auth, privileges };
}

function askToGrant(io: Io, name: string, privileges: readonly plugins.Privilege[]): Promise<boolean> {
  io.stdout.line(`Plugin ${quote(name)} is requesting the following privileges:`);
  for (const { Name, Value } of privileges) io.stdout.line(` - ${Name}: [${(Value ?? []).join(' ')}]`);
  return confirm(io, 'Do you grant the above permissions?');
}

function adviseOnImage(error: unknown): never {
  const isImage = error instanceof EngineError && /\(image\) when fetching|target is image/.test(error.reason);
  throw isImage ? new BerthError(`${error.message} - Use "docker image pull"`) : error;
}
