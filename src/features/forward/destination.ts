import { awaitedLater } from '../../base/concurrency.ts';
import { BerthError } from '../../base/errors.ts';
import type { Io } from '../../cli/io.ts';
import * as containers from '../../engine/containers.ts';
import { unlessMissing } from '../../engine/errors.ts';
import type { Container } from '../../engine/types/container.ts';
import { Helper, HelperSetupError } from '../helpers/helper.ts';
import { type HelperHost, hasProcesses, joinMode } from '../helpers/namespaces.ts';
import { findToolsImage, toolsImageName } from '../helpers/tools-image.ts';
import { SETUP } from './relay-script.ts';

const NOBODY = '65534:65534';

/** A helper in the network of one run of the container. */
export interface Gateway {
  helper: Helper;
  /** The addresses on which the server may listen, in the order in which they are tried. */
  addresses: string[];
  connections: number;
  /** The container has stopped, so this gateway only finishes the connections that it has. */
  isRetired: boolean;
}

/** The container that ports are forwarded to. It is followed by its name, through restarts and replacements. */
export class Destination {
  readonly name: string;
  private id: string;
  private current: Promise<Gateway> | undefined;
  private readonly helpers = new Set<Helper>();
  private isClosed = false;

  constructor(
    private readonly io: Io,
    private readonly host: HelperHost,
    container: Container,
  ) {
    this.name = containers.nameInRecord(container);
    this.id = container.Id;
  }

  /** Runs `work` with a gateway. One is started if the container has restarted since the last use. */
  async use<T>(work: (gateway: Gateway) => Promise<T>): Promise<T> {
    this.current ??= this.open().catch((error: unknown) => {
      this.current = undefined;
      throw error;
    });
    const gateway = await this.current;
    gateway.connections++;
    try {
      return await work(gateway);
    } finally {
      gateway.connections--;
      this.removeIfUnused(gateway);
    }
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.current?.catch(() => {});
    await Promise.all([...this.helpers].map((helper) => helper.remove()));
  }

  private async open(): Promise<Gateway> {
    const { io, host } = this;
    const container = await this.findRunning();
    const image = await findToolsImage(io, host.engine);
    const watch = new AbortController();
    const watcher = host.engine.with({ signal: AbortSignal.any([io.signal, watch.signal]) });
    let helper: Helper | undefined;
    try {
      // The watch begins first, so that the helper cannot be left in the network of a run that has ended.
      const exited = awaitedLater(containers.wait(watcher, container.Id, 'next-exit').then((exit) => exit.exitCode()));
      helper = await Helper.create(io, host.engine, {
        ...{ purpose: 'forward', image, setup: SETUP, user: NOBODY },
        host: {
          NetworkMode: joinMode(host, container, 'net'),
          UsernsMode: container.HostConfig.UsernsMode === 'host' ? 'host' : undefined,
          ...{ CapDrop: ['ALL'], ReadonlyRootfs: true, SecurityOpt: ['no-new-privileges'], PidsLimit: -1 },
        },
      });
      this.helpers.add(helper);
      await helper.start();
      const gateway = { helper, addresses: addressesOf(container), connections: 0, isRetired: false };
      Promise.race([exited.then(() => `${this.name} has stopped`), helper.ended])
        .catch(() => undefined)
        .then((reason) => this.retire(gateway, reason || `The connection to ${this.name} was lost`))
        .finally(() => watch.abort());
      return gateway;
    } catch (error) {
      watch.abort();
      if (helper) await this.remove(helper);
      if (!(error instanceof HelperSetupError)) throw error;
      throw new BerthError(`the tools image ${toolsImageName(io)} cannot forward ports: ${error.message}`);
    }
  }

  /** A container that was renamed is followed by its ID, until another one takes its name. */
  private async findRunning(): Promise<Container> {
    const { engine } = this.host;
    const container =
      (await containers.inspectByName(engine, this.name)) ?? (await unlessMissing(containers.inspect(engine, this.id)));
    if (!container || !hasProcesses(container)) throw new BerthError(`container ${this.name} is not running`);
    this.id = container.Id;
    return container;
  }

  private retire(gateway: Gateway, reason: string): void {
    if (this.isClosed || this.io.signal.aborted) return;
    this.current = undefined;
    gateway.isRetired = true;
    this.io.stderr.line(`${reason}. Forwarding resumes with the next connection that finds it running.`);
    this.removeIfUnused(gateway);
  }

  private removeIfUnused({ helper, isRetired, connections }: Gateway): void {
    if (isRetired && connections === 0) void this.remove(helper);
  }

  private async remove(helper: Helper): Promise<void> {
    await helper.remove();
    this.helpers.delete(helper);
  }
}

function addressesOf({ NetworkSettings }: Container): string[] {
  const own = Object.values(NetworkSettings.Networks ?? {}).flatMap(({ IPAddress }) => IPAddress || []);
  return ['127.0.0.1', '::1', ...own];
}
