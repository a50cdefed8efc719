import { BerthError } from '../../../base/errors.ts';
import { cut } from '../../../base/text.ts';
import type { ContainerSpec } from '../../../engine/types/service-spec.ts';
import { type Schema, typedValue } from '../../../format/go/schema.ts';
import { Evaluation } from '../../../format/template/evaluate.ts';
import { type Functions, functions } from '../../../format/template/functions.ts';
import { parse } from '../../../format/template/parser.ts';
import type { Within } from './stack.ts';

/** The swarm treats a few of a service's values as templates, and rejects the service if one of them fails. */

const SCHEMA: Schema = {
  Context: 'Service:Service Node:Node Task:Task',
  Service: 'ID Name Labels:{}string',
  Node: 'ID Hostname Platform:Platform',
  Platform: 'Architecture OS',
  Task: 'ID Name Slot',
};

/** A sample task, as in the engine's own check. That check has no labels, even if the service has some. */
const SAMPLE = {
  Service: { ID: 'serviceid', Name: 'servicename' },
  Node: { ID: 'nodeid', Hostname: 'nodeHostname', Platform: { Architecture: 'architecture', OS: 'os' } },
  Task: { ID: '', Name: 'taskname', Slot: '1' },
};

/** The swarm has none of these functions, which docker adds for --format. */
const UNAVAILABLE = ['json', 'split', 'lower', 'upper', 'title', 'pad', 'truncate'];

/** The swarm's `join` takes the separator first. */
const FUNCTIONS: Functions = {
  ...functions,
  join: { params: ['string'], rest: 'string', call: (separator, ...parts) => parts.join(String(separator)) },
};

function checkTemplate(subject: string, text: string | undefined): void {
  if (!text?.includes('{{')) return;
  try {
    const program = parse(text, '', (name) => Object.hasOwn(FUNCTIONS, name) && !UNAVAILABLE.includes(name));
    new Evaluation(program, FUNCTIONS, true).run(typedValue(SAMPLE, 'Context', SCHEMA));
  } catch (error) {
    if (!(error instanceof BerthError)) throw error;
    // The cause is left out because it quotes the value, which may be a password.
    throw new BerthError(
      `${subject} is not a valid template. The swarm expands placeholders such as {{.Task.Slot}} here; write {{"{{"}} for a literal {{`,
    );
  }
}

export function checkTemplates({ Env = [], Hostname, Mounts = [] }: ContainerSpec, within: Within): void {
  for (const [name, value] of Env.map((entry) => cut(entry, '=')))
    within(['environment', name], () => checkTemplate(`the value of ${name}`, value));
  within(['hostname'], () => checkTemplate('the host name', Hostname));
  for (const [at, { Source, Target, VolumeOptions: volume }] of Mounts.entries()) {
    within(['volumes', at], () => {
      checkTemplate("the mount's source", Source);
      checkTemplate("the mount's target", Target);
      for (const [key, value] of Object.entries(volume?.Labels ?? {}))
        checkTemplate(`the volume's label ${key}`, value);
      for (const [key, value] of Object.entries(volume?.DriverConfig?.Options ?? {}))
        checkTemplate(`the volume's option ${key}`, value);
    });
  }
}
