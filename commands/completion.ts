import bash from '../completions/berth.bash';
import fish from '../completions/berth.fish';
import powershell from '../completions/berth.ps1';
import zsh from '../completions/berth.zsh';
import { BerthError } from '../src/base/errors.ts';
import { quote } from '../src/base/text.ts';
import { BerthCommand, options, type Syntax } from '../src/cli/command.ts';
import { flag } from '../src/flags/flag.ts';

const SCRIPTS = new Map(Object.entries({ bash, zsh, fish, powershell }));

export default class CompletionCommand extends BerthCommand {
  static syntax: Syntax = {
    args: 'bash|zsh|fish|powershell',
    offline: true,
    complete: [[...SCRIPTS.keys()]],
    examples: ['completion bash > ~/.local/share/bash-completion/completions/berth'],
  };

  flags = options({ noDescriptions: flag.boolean('--no-descriptions', 'Offer words without their descriptions') });

  async execute(): Promise<void> {
    const { name, stdout } = this.io;
    const script = SCRIPTS.get(this.arg(0));
    if (!script)
      throw new BerthError(`unknown shell ${quote(this.arg(0))}: choose from ${[...SCRIPTS.keys()].join(', ')}`);
    // The name goes into shell code.
    if (!/^\w[\w.-]*$/.test(name)) throw new BerthError(`cannot write a script for a program named ${quote(name)}`);
    const named = script.replaceAll('berth', name);
    stdout.write(this.flags.noDescriptions ? named.replaceAll('__complete ', '__completeNoDesc ') : named);
  }
}
