import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import { examine } from '../../src/doctor/examine.ts';
import { describeReport } from '../../src/doctor/report.ts';
import { flag } from '../../src/flags/flag.ts';
import { untypedValue } from '../../src/format/go/schema.ts';
import { parseFormat, printRendered } from '../../src/lifecycle/inspect.ts';

export default class DoctorCommand extends BerthCommand {
  static syntax: Syntax = { offline: true, examples: ['doctor', 'doctor --format json'] };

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
