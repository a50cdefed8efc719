import { optionalArgumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { examine } from '../../src/features/doctor/examine.ts';
import { describeDiagnosis, diagnoseNamed } from '../../src/features/doctor/named.ts';
import { describeReport } from '../../src/features/doctor/report.ts';
import { flag } from '../../src/flags/flag.ts';
import { untypedValue } from '../../src/format/go/schema.ts';
import { parseFormat, printRendered } from '../../src/verbs/inspect.ts';

export default class DoctorCommand extends BerthCommand {
  static paths = paths('system doctor', 'doctor');
  static usage = BerthCommand.Usage({
    description: 'Find out why the engine does not respond, or why containers have ended or are unhealthy [berth only]',
    examples: [
      ['Check the engine and its containers', '$0 doctor'],
      ['Explain why a container keeps restarting', '$0 doctor web'],
      ['Print the report for a script', '$0 doctor --format json'],
    ],
  });
  static offline = true;

  names = optionalArgumentList('CONTAINER', { complete: 'containers' });

  flags = options({
    format: flag.string('--format', 'Print the report as "json", or with a Go template', { complete: ['json'] }),
  });

  async execute(): Promise<number> {
    const { io, flags, names } = this;
    const template = flags.format ? parseFormat(flags.format) : undefined;
    const print = (report: object, text: string): void =>
      template ? printRendered(io, template, untypedValue(JSON.parse(JSON.stringify(report)))) : io.stdout.write(text);
    if (names.length === 0) {
      const report = await examine(io);
      print(report, describeReport(report, io.stdout.hasColor));
      return report.Healthy ? 0 : 1;
    }
    let exitCode = 0;
    for (const name of names) {
      const diagnosis = await diagnoseNamed(io, name);
      if (diagnosis) print(diagnosis, `${describeDiagnosis(diagnosis)}\n`);
      if (!diagnosis?.Healthy) exitCode = 1;
    }
    return exitCode;
  }
}
