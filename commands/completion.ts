import bash from '../completions/berth.bash';
import fish from '../completions/berth.fish';
import powershell from '../completions/berth.ps1';
import zsh from '../completions/berth.zsh';
import { BerthError } from '../src/base/errors.ts';
import { quote } from '../src/base/text.ts';
import { argument } from '../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../src/cli/command.ts';
import { flag } from '../src/flags/flag.ts';

const SCRIPTS = new Map(Object.entries({ bash, zsh, fish, powershell }));

export default class CompletionCommand extends BerthCommand {
  static paths = paths('completion');
  static usage = BerthCommand.Usage({
    description: 'Print the tab completion script for a shell',
    examples: [
      ['Install completion for bash', '$0 completion bash > ~/.local/share/bash-completion/completions/berth'],
    ],
  });
  static offline = true;

  shell = argument('bash|zsh|fish|powershell', { complete: [...SCRIPTS.keys()] });

  flags = options({
    noDescriptions: flag.boolean('--no-descriptions', 'Complete words without showing their descriptions'),
  });

  async execute(): Promise<void> {
    const { name, stdout } = this.io;
    const script = SCRIPTS.get(this.shell);
    if (!script)
      throw new BerthError(`unknown shell ${quote(this.shell)}: choose from ${[...SCRIPTS.keys()].join(', ')}`);
    // The name is inserted into shell code, so it must be validated.
    if (!/^\w[\w.-]*$/.test(name)) throw new BerthError(`cannot write a script for a program named ${quote(name)}`);
    const named = script.replaceAll('berth', name);
    stdout.write(this.flags.noDescriptions ? named.replaceAll('__complete ', '__completeNoDesc ') : named);
  }
}
