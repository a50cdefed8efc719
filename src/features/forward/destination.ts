import { awaitedLater } from '../../base/concurrency.ts';
import { BerthError } from '../../base/errors.ts';
import type { Io } from '../../cli/io.ts';
import * as containers from '../../engine/containers.ts';
import { unlessMissing } from '../../engine/errors.ts';
import type { Container } from '../../engine/types/container.ts';
import { Helper } from '../helpers/helper.ts';
import { type HelperHost, hasProcesses, isSameRun, joinMode, usernsModeFor } from '../helpers/namespaces.ts';
import { findToolsImage, startWithTools } from '../helpers/tools-image.ts';
import { SETUP } from './relay-script.ts';

const NOBODY = '65534:65534';
const MOST_ATTEMPTS = 3;

/** A helper in the network of one run of the container. */
export interface Gateway {
  helper: Helper;
  container: Container;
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
    const gateway = await this.acquire();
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

  private async acquire(): Promise<Gateway> {
    for (let attempt = 1; attempt <= MOST_ATTEMPTS; attempt++) {
      this.current ??= this.open().catch((error: unknown) => {
        this.current = undefined;
        throw error;
      });
      const gateway = await this.current;
      // The watch in `open` is not enough. Podman does not report an exit that is followed at once by a start.
      const now = await unlessMissing(containers.inspect(this.host.engine, gateway.container.Id));
      if (!now || !isSameRun(gateway.container, now)) this.retire(gateway, `${this.name} has stopped`);
      if (gateway.isRetired) continue;
      gateway.connections++;
      return gateway;
    }
    throw new BerthError(`${this.name} or its helper container keeps stopping`);
  }

  private async open(): Promise<Gateway> {
    const { io, host } = this;
    const container = await this.findRunning();
    const image = await findToolsImage(io, host.engine);
    const watch = new AbortController();
    const watcher = host.engine.with({ signal: AbortSignal.any([io.signal, watch.signal]) });
    let helper: Helper | undefined;
    try {
      const exited = awaitedLater(containers.wait(watcher, container.Id, 'next-exit').then((exit) => exit.exitCode()));
      helper = await Helper.create(io, host.engine, {
        ...{ purpose: 'forward', image, setup: SETUP, user: NOBODY },
        host: {
          NetworkMode: joinMode(host, container, 'net'),
          UsernsMode: usernsModeFor(container),
          ...{ CapDrop: ['ALL'], ReadonlyRootfs: true, SecurityOpt: ['no-new-privileges'], PidsLimit: -1 },
        },
      });
      this.helpers.add(helper);
      await startWithTools(io, helper);
      const gateway = { helper, container, connections: 0, isRetired: false };
      // A failed watch is ignored. If the engine has gone away, the helper's stream ends too.
      exited.then(() => this.retire(gateway, `${this.name} has stopped`)).catch(() => {});
      helper.ended.then(() => {
        watch.abort();
        this.retire(gateway, `The connection to ${this.name} was lost`);
      });
      return gateway;
    } catch (error) {
      watch.abort();
      if (helper) await this.remove(helper);
      throw error;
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
    if (gateway.isRetired || this.isClosed || this.io.signal.aborted) return;
    this.current = undefined;
    gateway.isRetired = true;
    this.io.stderr.line(`${reason}. New connections are forwarded whenever it runs.`);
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
