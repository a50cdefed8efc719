import { BerthError } from '../../base/errors.ts';
import type { Io } from '../../cli/io.ts';
import { requestTimeout } from '../../cli/open-engine.ts';
import { readConfig } from '../../config/config-file.ts';
import { PROBE_TIMEOUT_MS } from '../../engine/containers.ts';
import type { Engine } from '../../engine/engine.ts';
import * as system from '../../engine/system.ts';
import { diagnoseConnection } from './connection.ts';
import { examineContainers } from './containers.ts';
import { examineDaemon } from './daemon.ts';
import { suggestOtherEngines } from './other-engines.ts';
import type { DoctorReport, Finding } from './report.ts';

/** Every call has a short deadline, which --request-timeout can change but not turn off. */
export function probeTimeout(io: Io): number {
  return requestTimeout(io) || PROBE_TIMEOUT_MS;
}

/** Checks the configuration, the engine and its containers. It changes nothing. */
export async function examine(io: Io): Promise<DoctorReport> {
  const { name, reason } = io.chosenContext;
  const timeout = probeTimeout(io);
  const report: DoctorReport = {
    Healthy: true,
    Endpoint: { Context: name, ChosenBy: reason, TLS: false },
    Findings: [],
  };
  const check = async <T>(step: () => Promise<T>, diagnose = diagnoseConnection): Promise<T | undefined> => {
    try {
      return await step();
    } catch (error) {
      if (io.signal.aborted || !(error instanceof BerthError)) throw error;
      report.Findings.push(diagnose(error));
      return undefined;
    }
  };

  await check(
    async () => readConfig(io.configDirectory),
    setupFault('config', 'Repair or remove the file; until then some or all of it is ignored.'),
  );
  const engine = await check(
    async () => (await io.openEngine()).with({ timeout }),
    setupFault('endpoint', 'Correct the address, the TLS files or the context that the message names.'),
  );
  if (engine) {
    Object.assign(report.Endpoint, { Host: engine.endpoint.host, TLS: engine.endpoint.tls !== undefined });
    report.Engine = await check(
      () => probeEngine(engine),
      (error) => withOtherEngines(diagnoseConnection(error), io, engine),
    );
  }
  if (engine && report.Engine) {
    await check(async () => {
      const { Daemon, findings } = examineDaemon(await system.info(engine));
      report.Daemon = Daemon;
      report.Findings.push(...findings);
    });
    await check(async () => report.Findings.push(...(await examineContainers(engine))));
  }
  return { ...report, Healthy: report.Findings.every(({ Level }) => Level !== 'fault') };
}

function setupFault(Code: string, NextStep: string): (error: BerthError) => Finding {
  return ({ message }) => ({ Level: 'fault', Code, Message: message, NextStep });
}

function withOtherEngines(finding: Finding, { env }: Io, { endpoint: { address } }: Engine): Finding {
  const others = address.kind === 'socket' && suggestOtherEngines(env, address.path);
  return others ? { ...finding, NextStep: `${finding.NextStep}\n${others}` } : finding;
}

async function probeEngine(engine: Engine): Promise<DoctorReport['Engine']> {
  await engine.ping();
  const { Version, ApiVersion, MinAPIVersion } = await system.version(engine);
  // Time a ping on a connection that is already open, so that the latency excludes the time to connect.
  const startedAt = performance.now();
  await engine.freshPing();
  const LatencyMs = Math.round((performance.now() - startedAt) * 10) / 10;
  return { Version, APIVersion: ApiVersion, MinAPIVersion, UsedAPIVersion: await engine.apiVersion(), LatencyMs };
}
