import { withPrefix } from '../../src/base/errors.ts';
import { quote } from '../../src/base/text.ts';
import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, paths } from '../../src/cli/command.ts';
import * as images from '../../src/engine/images.ts';
import { asNewName, isImageId, parseReference, type Reference } from '../../src/values/reference.ts';

export default class TagCommand extends BerthCommand {
  static paths = paths('image tag', 'tag');
  static usage = BerthCommand.Usage({ description: 'Add a name and tag to an image' });

  source = argument('SOURCE_IMAGE[:TAG]', { complete: 'images' });
  target = argument('TARGET_IMAGE[:TAG]', { complete: 'images' });

  async execute(): Promise<void> {
    if (!isImageId(this.source)) parseName(this.source);
    await images.tag(this.engine, this.source, asNewName(parseName(this.target)));
  }
}

function parseName(name: string): Reference {
  return withPrefix(`Error parsing reference: ${quote(name)} is not a valid repository/tag`, () =>
    parseReference(name),
  );
}
