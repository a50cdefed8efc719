import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { examine } from '../../src/features/doctor/examine.ts';
import { describeReport } from '../../src/features/doctor/report.ts';
import { flag } from '../../src/flags/flag.ts';
import { untypedValue } from '../../src/format/go/schema.ts';
import { parseFormat, printRendered } from '../../src/verbs/inspect.ts';

export default class DoctorCommand extends BerthCommand {
  static paths = paths('system doctor', 'doctor');
  static usage = BerthCommand.Usage({
    description: 'Find out why the engine or a container does not respond [berth only]',
    examples: [
      ['Check the engine and its containers', '$0 doctor'],
      ['Print the report for a script', '$0 doctor --format json'],
    ],
  });
  static offline = true;

  flags = options({
    format: flag.string('--format', 'Print the report as "json", or with a Go template', { complete: ['json'] }),
  });

  async execute(): Promise<number> {
    const { io, flags } = this;
    const template = flags.format ? parseFormat(flags.format) : undefined;
    const report = await examine(io);
    if (template) printRendered(io, template, untypedValue(JSON.parse(JSON.stringify(report))));
    else io.stdout.write(describeReport(report, io.stdout.hasColor));
    return report.Healthy ? 0 : 1;
  }
}
