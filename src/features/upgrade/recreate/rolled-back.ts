import type { Engine } from '../../../engine/engine.ts';
import { unlessMissing, unlessRefused } from '../../../engine/errors.ts';
import * as volumes from '../../../engine/volumes.ts';

const LABEL = 'berth.rolled-back';
const FORMAT_VERSION = 1;
const PREFIX = `${LABEL}.`;

/**
 * Remembers, for each container name, the release that was last rolled back. The memory is the label of an empty volume,
 * since a container's labels cannot change, and a named volume outlasts `system prune`.
 */
export class RolledBackReleases {
  private constructor(private readonly releases: Map<string, string | undefined>) {}

  static async read(engine: Engine): Promise<RolledBackReleases> {
    const found = (await unlessRefused(volumes.list(engine, [['label', LABEL]]))) ?? [];
    const own = found.filter(({ Name }) => Name.startsWith(PREFIX));
    return new RolledBackReleases(
      new Map(own.map(({ Name, Labels }) => [Name.slice(PREFIX.length), readLabel(Labels?.[LABEL])])),
    );
  }

  has(name: string, release: string | undefined): boolean {
    return release !== undefined && this.releases.get(name) === release;
  }

  get names(): string[] {
    return [...this.releases.keys()];
  }

  async remember(engine: Engine, name: string, release: string): Promise<void> {
    if (this.has(name, release)) return;
    await this.forget(engine, name);
    const Labels = { [LABEL]: JSON.stringify({ version: FORMAT_VERSION, release }) };
    await volumes.create(engine, { Name: PREFIX + name, Labels });
    this.releases.set(name, release);
  }

  async forget(engine: Engine, name: string): Promise<void> {
    if (!this.releases.has(name)) return;
    await unlessMissing(volumes.remove(engine, PREFIX + name, false));
    this.releases.delete(name);
  }
}

function readLabel(text = ''): string | undefined {
  try {
    const { version, release } = JSON.parse(text);
    return version === FORMAT_VERSION ? release : undefined;
  } catch {
    return undefined;
  }
}
