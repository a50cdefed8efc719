import { messageOf } from '../../src/base/errors.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import type { ContextMeta } from '../../src/config/context-store.ts';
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
  type: '*formatter.clientContextContext',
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
    const current = io.chosenContext.name;
    const metas = [(await readContext(io, 'default')).meta, ...(await io.openContextStore()).list()];
    const rows = metas.map((meta) => describe(meta, current));
    // The current context is listed even if it is missing, along with the error.
    if (!rows.some((row) => row.isCurrent)) {
      const error = await readContext(io, current).then(() => '', messageOf);
      rows.push({ name: current, isCurrent: true, description: '', host: '', error });
    }
    rows.sort((a, b) => compareNaturally(a.name, b.name));
    printList(io, listing, rows, { ...flags, format: flags.quiet ? undefined : flags.format });
    warnIfOverridden(io, 'a context');
  }
}

function describe({ Name, Metadata, Endpoints }: ContextMeta, current: string): Row {
  return {
    name: Name,
    isCurrent: Name === current,
    description: Name === 'default' ? DEFAULT_DESCRIPTION : (Metadata.Description ?? ''),
    host: Endpoints.docker?.Host ?? '',
    error: Endpoints.docker ? '' : 'cannot find docker endpoint in context',
  };
}
