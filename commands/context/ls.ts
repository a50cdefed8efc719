import { messageOf } from '../../src/base/errors.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { DEFAULT_DESCRIPTION, readContext, warnIfOverridden } from '../../src/features/contexts/contexts.ts';
import { flag } from '../../src/flags/flag.ts';
import { compareNaturally } from '../../src/format/human.ts';
import type { Listing } from '../../src/listings/listing.ts';
import { formatFlag, printList } from '../../src/verbs/list.ts';

interface Row {
  name: string;
  isCurrent: boolean;
  description: string;
  host: string;
  error: string;
}

const listing: Listing<Row> = {
  columns: {
    Name: ['NAME', (row) => row.name],
    Current: ['', (row) => row.isCurrent],
    Description: ['DESCRIPTION', (row) => row.description],
    DockerEndpoint: ['DOCKER ENDPOINT', (row) => row.host],
    Error: ['ERROR', (row) => row.error],
  },
  table: ['{{.Name}}{{if .Current}} *{{end}}', 'Description', 'DockerEndpoint', 'Error'],
  key: 'Name',
};

export default class ListCommand extends BerthCommand {
  static paths = paths('context ls', 'context list');
  static usage = BerthCommand.Usage({ description: 'List the stored contexts' });
  static offline = true;

  flags = options({ format: formatFlag, quiet: flag.boolean('-q, --quiet', 'Print only context names') });

  async execute(): Promise<void> {
    const { io, flags } = this;
    const stored = (await io.openContextStore()).list().map(({ Name }) => Name);
    // The current one is listed even when it is missing, with the error.
    const names = [...new Set(['default', io.chosenContext.name, ...stored])].sort(compareNaturally);
    printList(io, listing, await Promise.all(names.map((name) => this.describe(name))), {
      ...flags,
      format: flags.quiet ? undefined : flags.format,
    });
    warnIfOverridden(io);
  }

  private async describe(name: string): Promise<Row> {
    const description = name === 'default' ? DEFAULT_DESCRIPTION : '';
    const row = { name, isCurrent: name === this.io.chosenContext.name, description, host: '', error: '' };
    try {
      const { Metadata, Endpoints } = (await readContext(this.io, name)).meta;
      const error = Endpoints.docker ? '' : 'cannot find docker endpoint in context';
      return { ...row, description: Metadata.Description ?? description, host: Endpoints.docker?.Host ?? '', error };
    } catch (error) {
      return { ...row, error: messageOf(error) };
    }
  }
}
