import type { EnginePlugin } from '../../engine/plugins.ts';
import { shortId } from '../../format/human.ts';
import { ellipsis } from '../../format/width.ts';
import type { Listing } from '../../listings/listing.ts';

const DESCRIPTION_WIDTH = 45;

export function pluginListing(noTrunc: boolean): Listing<EnginePlugin> {
  const description = ({ Config }: EnginePlugin): string => {
    const line = Config.Description.replace(/[\r\n]/g, '');
    return noTrunc ? line : ellipsis(line, DESCRIPTION_WIDTH);
  };
  return {
    type: '*plugin.pluginContext',
    columns: {
      ID: ['ID', ({ Id }) => (noTrunc ? Id : shortId(Id))],
      Name: ['NAME', ({ Name }) => Name],
      Description: ['DESCRIPTION', description],
      Enabled: ['ENABLED', ({ Enabled }) => Enabled],
      PluginReference: ['IMAGE', ({ PluginReference }) => PluginReference ?? ''],
    },
    table: ['ID', 'Name', 'Description', 'Enabled'],
    key: 'ID',
    raw: { plugin_id: 'ID', name: 'Name', description: 'Description', enabled: 'Enabled' },
  };
}
