import { withPrefix } from '../../src/base/errors.ts';
import { quote } from '../../src/base/text.ts';
import { BerthCommand, type Syntax } from '../../src/cli/command.ts';
import * as images from '../../src/engine/images.ts';
import { isImageId, parseNewName, parseReference } from '../../src/values/reference.ts';

export default class TagCommand extends BerthCommand {
  static syntax: Syntax = { args: 'SOURCE_IMAGE[:TAG] TARGET_IMAGE[:TAG]', complete: ['images'] };

  async execute(): Promise<void> {
    const checked = <T>(name: string, parse: (name: string) => T): T =>
      withPrefix(`Error parsing reference: ${quote(name)} is not a valid repository/tag`, () => parse(name));
    if (!isImageId(this.arg(0))) checked(this.arg(0), parseReference);
    await images.tag(this.engine, this.arg(0), checked(this.arg(1), parseNewName));
  }
}
