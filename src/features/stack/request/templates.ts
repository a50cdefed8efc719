import { BerthError } from '../../../base/errors.ts';
import { cut } from '../../../base/text.ts';
import type { ContainerSpec } from '../../../engine/types/service-spec.ts';
import { type Schema, typedValue } from '../../../format/go/schema.ts';
import { type Callable, ValueError } from '../../../format/go/values.ts';
import type { Functions } from '../../../format/template/functions.ts';
import { Template } from '../../../format/template/template.ts';
import type { Within } from './stack.ts';

/** The swarm reads a few of a service's values as templates, and refuses a service in which one of them fails. */

const SCHEMA: Schema = {
  Context: 'Service:Service Node:Node Task:Task',
  Service: 'ID Name Labels:{}string',
  Node: 'ID Hostname Platform:Platform',
  Platform: 'Architecture OS',
  Task: 'ID Name Slot',
};

/** Stands in for a task, as in the engine's own check. That check has no labels, even if the service has some. */
const SAMPLE = {
  Service: { ID: 'serviceid', Name: 'servicename' },
  Node: { ID: 'nodeid', Hostname: 'nodeHostname', Platform: { Architecture: 'architecture', OS: 'os' } },
  Task: { ID: '', Name: 'taskname', Slot: '1' },
};

const unavailable: Callable = {
  params: [],
  rest: 'any',
  call() {
    throw new ValueError('the swarm does not have this function');
  },
};

/** The swarm has none of the functions that docker adds for --format, and its `join` takes the separator first. */
const FUNCTIONS: Functions = {
  ...Object.fromEntries(
    ['json', 'split', 'lower', 'upper', 'title', 'pad', 'truncate'].map((key) => [key, unavailable]),
  ),
  join: { params: ['string'], rest: 'string', call: (separator, ...parts) => parts.join(String(separator)) },
};

function checkTemplate(subject: string, text: string | undefined): void {
  if (!text?.includes('{{')) return;
  try {
    new Template(text, { functions: FUNCTIONS }).render(typedValue(SAMPLE, 'Context', SCHEMA), { strictKeys: true });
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
