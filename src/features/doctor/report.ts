import { plural, quote } from '../../base/text.ts';
import { alignColumns } from '../../format/align.ts';
import { renderOutline } from '../../listings/outline.ts';
import { type StuckProcess, tabulateProcesses } from '../containers/stuck.ts';

export interface Finding {
  /** A fault makes the exit code 1; advice does not. */
  Level: 'fault' | 'advice';
  /** A stable identifier of the kind of finding, for scripts. */
  Code: string;
  Message: string;
  NextStep: string;
  Containers?: string[];
  Processes?: StuckProcess[];
}

export interface DoctorReport {
  Healthy: boolean;
  Endpoint: { Host?: string; Context: string; ChosenBy: string; TLS: boolean };
  Engine?: { Version: string; APIVersion: string; MinAPIVersion?: string; UsedAPIVersion: string; LatencyMs: number };
  Daemon?: {
    Containers: number;
    Running: number;
    NFd: number;
    NFdLimit: number;
    NGoroutines: number;
    NGoroutinesLimit: number;
  };
  Findings: Finding[];
}

export function describeReport(
  { Endpoint: endpoint, Engine: engine, Daemon: daemon, Findings }: DoctorReport,
  color: boolean,
): string {
  const facts = renderOutline([
    `Endpoint:\t${endpoint.Host ?? 'none'}${endpoint.TLS ? ' with TLS' : ''} (context ${quote(endpoint.Context)})`,
    `Chosen by:\t${endpoint.ChosenBy}`,
    engine && [
      `Engine:\t${engine.Version}, API ${engine.MinAPIVersion ?? '?'} to ${engine.APIVersion}; using ${engine.UsedAPIVersion}`,
      `Latency:\t${engine.LatencyMs} ms`,
    ],
    daemon && [
      `Containers:\t${daemon.Containers}, of which ${daemon.Running} running`,
      `File descriptors:\t${daemon.NFd} (a fault above ${daemon.NFdLimit})`,
      `Goroutines:\t${daemon.NGoroutines} (a fault above ${daemon.NGoroutinesLimit})`,
    ],
  ]);
  const findings = Findings.map(({ Level, Message, Processes, NextStep }) => {
    const label = color ? `\x1b[${Level === 'fault' ? 31 : 33}m${Level.toUpperCase()}\x1b[0m` : Level.toUpperCase();
    return renderOutline([
      `\n${label}: ${Message}`,
      Processes && tabulateProcesses(Processes),
      `  Next: ${NextStep.replaceAll('\n', '\n  ')}`,
    ]);
  });
  const faults = Findings.filter(({ Level }) => Level === 'fault').length;
  return `${alignColumns(facts, { minWidth: 0, padding: 2 })}${findings.join('')}\n${faults > 0 ? plural(faults, 'fault') : 'No faults'} found.\n`;
}
