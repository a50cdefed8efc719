import { BerthError } from '../../src/base/errors.ts';
import { quote } from '../../src/base/text.ts';
import { argumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { EngineError } from '../../src/engine/errors.ts';
import type { KindName } from '../../src/engine/inspect.ts';
import * as system from '../../src/engine/system.ts';
import { flag } from '../../src/flags/flag.ts';
import { type Inspected, inspectAll, templateFlag } from '../../src/verbs/inspect.ts';
import { inspectKind, KINDS } from '../../src/verbs/inspect-kinds.ts';

const KIND_NAMES = Object.keys(KINDS) as KindName[];

export default class InspectCommand extends BerthCommand {
  static paths = paths('inspect');
  static usage = BerthCommand.Usage({ description: 'Show the details of containers, images or other objects' });

  names = argumentList('NAME|ID', { complete: 'objects' });

  flags = options({
    format: templateFlag,
    size: flag.boolean('-s, --size', 'For a container, include its disk usage'),
    type: flag.string('--type', 'Look only for objects of this type, such as container or image', {
      complete: KIND_NAMES.toSorted(),
    }),
  });

  private isManager: Promise<boolean> | undefined;

  async execute(): Promise<void> {
    const { format, type } = this.flags;
    const kind = KIND_NAMES.find((name) => name === type);
    if (type !== undefined && !kind) {
      const fault = type ? `unknown type: ${quote(type)}` : 'type is empty';
      throw new BerthError(`${fault}: must be one of ${KIND_NAMES.toSorted().map(quote).join(', ')}`);
    }
    await inspectAll(this.io, this.names, format, (name) => (kind ? this.lookUp(kind, name) : this.search(name)));
  }

  private async lookUp(kind: KindName, name: string): Promise<Inspected> {
    const { size } = this.flags;
    const found = await inspectKind(this.engine, kind, name, { size: size && kind === 'container' });
    if (size && kind !== 'container') this.io.stderr.warn(`--size ignored for ${kind}`);
    return found;
  }

  private async search(name: string): Promise<Inspected> {
    for (const kind of KIND_NAMES) {
      if (KINDS[kind].inSwarm) {
        this.isManager ??= system.info(this.engine).then(({ Swarm }) => Swarm.ControlAvailable);
        if (!(await this.isManager)) continue;
      }
      try {
        return await this.lookUp(kind, name);
      } catch (error) {
        // A name that is not valid for one kind may be the name of another.
        const isAbsent =
          error instanceof EngineError &&
          (error.status === 404 || error.status === 400 || /not supported|invalid reference/i.test(error.reason));
        if (!isAbsent) throw error;
      }
    }
    throw new BerthError(`Error: No such object: ${name}`);
  }
}
