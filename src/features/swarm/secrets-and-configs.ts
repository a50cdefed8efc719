import { BerthError, prefixed } from '../../base/errors.ts';
import { readSmallFile } from '../../base/small-file.ts';
import { quote } from '../../base/text.ts';
import type { Io } from '../../cli/io.ts';
import type { Engine } from '../../engine/engine.ts';
import * as swarm from '../../engine/swarm.ts';
import { type FlagValues, flag } from '../../flags/flag.ts';
import { sortedByName } from '../../format/human.ts';
import { pairsToMap } from '../../values/pairs.ts';
import { listFlags, printList } from '../../verbs/list.ts';
import { checkLabel } from '../containers/request/parse/variables.ts';
import { dataListing } from './columns.ts';

/** Secrets and configs are nearly identical, so their commands share this implementation. */
type Kind = 'secret' | 'config';

export const dataCreateFlags = {
  labels: flag.listOf('-l, --label', 'Set a label: key=value', checkLabel),
  templateDriver: flag.string(
    '--template-driver',
    'Expand the content as a template for each task, with this driver: golang',
    {
      since: '1.37',
      complete: ['golang'],
    },
  ),
};

export const dataListFlags = listFlags('IDs', ['id=', 'label=', 'name=']);

async function readData(io: Io, kind: Kind, source: string | undefined): Promise<Buffer> {
  if (!source) throw new BerthError(`${kind} file is required`);
  try {
    const data = source === '-' ? await io.stdin.readAll() : readSmallFile(source);
    if (data.length === 0) throw new BerthError('data is empty');
    return data;
  } catch (error) {
    throw prefixed(`error reading from ${source === '-' ? 'STDIN' : source}`, error);
  }
}

/** `source` is a path or "-". The value is sent only in the request's body. */
export async function createData(
  io: Io,
  engine: Engine,
  kind: Kind,
  Name: string,
  source: string | undefined,
  flags: FlagValues<typeof dataCreateFlags> & { driver?: string },
): Promise<void> {
  if (flags.driver && source) throw new BerthError('When using secret driver secret data must be empty');
  const reword = (error: unknown): never => {
    throw kind === 'config' ? prefixed(`Error reading content from ${quote(source ?? '')}`, error) : error;
  };
  const data = flags.driver ? undefined : await readData(io, kind, source).catch(reword);
  const { ID } = await swarm.create(engine, `${kind}s`, {
    Name,
    Labels: pairsToMap(flags.labels),
    Data: data?.toString('base64'),
    Driver: flags.driver ? { Name: flags.driver } : undefined,
    Templating: flags.templateDriver ? { Name: flags.templateDriver } : undefined,
  });
  io.stdout.line(ID);
}

export async function listData(
  io: Io,
  engine: Engine,
  kind: Kind,
  flags: FlagValues<typeof dataListFlags>,
): Promise<void> {
  const rows = sortedByName(await swarm.list(engine, `${kind}s`, flags.filters), ({ Spec }) => Spec.Name);
  printList(io, dataListing(kind), rows, flags, io.config[`${kind}Format`]);
}
