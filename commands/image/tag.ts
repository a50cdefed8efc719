import { withPrefix } from '../../src/base/errors.ts';
import { quote } from '../../src/base/text.ts';
import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, paths } from '../../src/cli/command.ts';
import * as images from '../../src/engine/images.ts';
import { isImageId, parseNewName, parseReference } from '../../src/values/reference.ts';

export default class TagCommand extends BerthCommand {
  static paths = paths('image tag', 'tag');
  static usage = BerthCommand.Usage({ description: 'Add a name and tag to an image' });

  source = argument('SOURCE_IMAGE[:TAG]', { complete: 'images' });
  target = argument('TARGET_IMAGE[:TAG]', { complete: 'images' });

  async execute(): Promise<void> {
    const checked = <T>(name: string, parse: (name: string) => T): T =>
      withPrefix(`Error parsing reference: ${quote(name)} is not a valid repository/tag`, () => parse(name));
    if (!isImageId(this.source)) checked(this.source, parseReference);
    await images.tag(this.engine, this.source, checked(this.target, parseNewName));
  }
}
