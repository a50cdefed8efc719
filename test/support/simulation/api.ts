import { Refusal } from './engine.ts';

function summaryOf({ Id, Name, Image, Config, State, Mounts }) {
  return { Id, Names: [Name], ImageID: Image, Labels: Config.Labels, State: State.Status, Mounts };
}

function callContainer(model, container, action, query, body) {
  switch (action) {
    case 'GET json':
      return model.record(container);
    case 'GET changes':
      return [];
    case 'POST start':
      return model.start(container);
    case 'POST stop':
      return model.stop(container, query.t && Number(query.t));
    case 'POST kill':
      return model.kill(container);
    case 'POST pause':
    case 'POST unpause':
      if (!['running', 'paused'].includes(container.State.Status))
        throw new Refusal(409, 'the container is not running');
      return Object.assign(
        container.State,
        action === 'POST pause' ? { Paused: true, Status: 'paused' } : { Paused: false, Status: 'running' },
      );
    case 'POST rename':
      model.requireFree(query.name);
      container.Name = `/${query.name}`;
      return undefined;
    case 'POST update':
      container.HostConfig.RestartPolicy = body.RestartPolicy;
      return {};
    case 'DELETE ':
      return model.remove(container, query);
    case 'GET logs':
    case 'GET top':
    case 'GET archive':
    case 'POST attach':
      throw new Refusal(404, 'the model has no processes and no files');
    default:
      throw new Error(`the model lacks ${action}`);
  }
}

/** Answers one call of the Engine API from the model. The answer may be a promise. */
export function callModel(model, { method, path, query, filters, body }) {
  const [, kind, name, action = ''] = path.split('/');
  const hasLabel = (labels) => (filters.label ?? []).every((key) => labels?.[key] !== undefined);
  switch (`${method} ${kind}`) {
    case 'GET _ping':
      return 'OK';
    case 'GET version':
      return { Arch: 'amd64' };
    case 'GET info':
      return { Name: 'host' };
    case 'GET images':
      return model.image(name);
    case 'GET volumes':
      return { Volumes: [...model.volumes.values()].filter(({ Labels }) => hasLabel(Labels)) };
    case 'POST volumes':
      model.volumes.set(body.Name, body);
      return body;
    case 'DELETE volumes':
      if (model.isInUse(name)) throw new Refusal(409, 'volume is in use');
      return model.volumes.delete(name);
  }
  if (name === 'create') return { Id: model.create(query.name, body).Id };
  if (name !== 'json') return callContainer(model, model.require(name), `${method} ${action}`, query, body);
  return model.containers
    .filter(({ Name, Config }) => hasLabel(Config.Labels) && (filters.name ?? []).every((part) => Name.includes(part)))
    .filter(({ State }) => query.all || State.Running)
    .map(summaryOf);
}
