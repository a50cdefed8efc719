import type { Environment } from '../../../base/environment.ts';
import { BerthError } from '../../../base/errors.ts';
import { cut, quote } from '../../../base/text.ts';
import { type Flag, type FlagValues, flag } from '../../../flags/flag.ts';
import { didYouMean, suggest } from '../../../flags/suggest.ts';
import { readVariables } from '../../containers/request/metadata.ts';
import { readLabelFiles } from '../../containers/request/parse/variables.ts';
import { containerSettings } from '../../containers/request/request.ts';
import type { Setting } from '../../containers/request/setting.ts';
import type { SettingKey } from './entries.ts';

export const SETTING_KEYS = Object.keys(containerSettings) as SettingKey[];

export function settingAt(key: SettingKey): Setting<unknown> {
  return containerSettings[key];
}

/** `--unset FLAG[=KEY]`. */
export interface Removal {
  setting: SettingKey;
  key?: string;
}

/** A change to a container's settings. */
export interface Edit {
  /** The values of the flags that were given, as they were typed. */
  given: Partial<Record<SettingKey, readonly string[]>>;
  removals: readonly Removal[];
}

/** These put their content into another flag's setting. */
const FILE_SETTINGS: Partial<Record<SettingKey, string>> = { envFiles: 'env', dotenvFiles: 'env', labelFiles: 'label' };

function parseRemoval(text: string): Removal {
  const [written, key] = cut(text, '=');
  const name = written.replace(/^--?/, '');
  const setting = SETTING_KEYS.find((candidate) => {
    const { long, short, aliases } = settingAt(candidate);
    return name === long || name === short || aliases?.includes(name);
  });
  if (!setting) {
    const known = SETTING_KEYS.map((candidate) => settingAt(candidate).long);
    throw new BerthError(`${quote(name)} is not a setting of a container${didYouMean(suggest(name, known))}`);
  }
  if (FILE_SETTINGS[setting])
    throw new BerthError(`a container does not remember the file; unset ${FILE_SETTINGS[setting]}=NAME`);
  // An unset shell variable must not remove the whole list.
  if (key === '') throw new BerthError('the key after "=" is empty; is a shell variable unset?');
  if (key !== undefined && !isRepeated(setting)) throw new BerthError(`--${name} has one value, so it takes no key`);
  return { setting, key };
}

export function isRepeated(key: SettingKey): boolean {
  return Array.isArray(settingAt(key).initial);
}

/** The flag with the same checks, but with no default: its value is the texts that were given. */
function collecting(declared: Flag<unknown>): Flag<readonly string[]> {
  const take = (soFar: readonly string[], text: string): string[] => {
    declared.take(declared.initial, text);
    return [...soFar, text];
  };
  return { ...declared, defaultText: undefined, initial: [], take };
}

/** The flags of `run` that describe a container, as changes to one. */
export const editFlags = {
  ...(Object.fromEntries(SETTING_KEYS.map((key) => [key, collecting(settingAt(key))])) as Record<
    SettingKey,
    Flag<readonly string[]>
  >),
  unset: flag.listOf(
    '--unset',
    'Remove a setting, or one entry of it: FLAG[=KEY], such as memory or env=DEBUG',
    parseRemoval,
    {
      complete: SETTING_KEYS.filter((key) => !FILE_SETTINGS[key]).map((key) => settingAt(key).long),
    },
  ),
};

/** Files are read here, once for all containers, and count as the flags that they stand for. */
export function readEdit(flags: FlagValues<typeof editFlags>, env: Environment): Edit {
  const values: Record<SettingKey, readonly string[]> = {
    ...flags,
    env: readVariables(flags, env),
    labels: [...readLabelFiles(flags.labelFiles), ...flags.labels],
  };
  const given = SETTING_KEYS.filter((key) => !FILE_SETTINGS[key] && values[key].length > 0);
  return { given: Object.fromEntries(given.map((key) => [key, values[key]])), removals: flags.unset };
}
