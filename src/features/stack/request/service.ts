import { BerthError, withPrefix } from '../../../base/errors.ts';
import { compareText, cut } from '../../../base/text.ts';
import type { Healthcheck, Ulimit } from '../../../engine/types/container.ts';
import type { ContainerSpec, ServiceSpec } from '../../../engine/types/service-spec.ts';
import { IMAGE_LABEL } from '../../../engine/types/stack.ts';
import { isImageId, parseReference } from '../../../values/reference.ts';
import { initialCapabilities } from '../../swarm/request/security.ts';
import type { StackService } from '../format/service.ts';
import { checkService, checkWord } from './checks.ts';
import { grantsOf, type IdOf } from './data.ts';
import { mountOf } from './mounts.ts';
import { attachmentsOf } from './networks.ts';
import { inDockerOrder } from './port-order.ts';
import { modeOf, placementOf, resourcesOf, restartPolicyOf, rolloutOf } from './scheduling.ts';
import { plainMap, type Stack, type Within } from './stack.ts';

export function checkImages(stack: Stack): void {
  for (const [key, { image }] of stack.content.services ?? []) {
    stack.at(['services', key, 'image'], () =>
      withPrefix(`invalid image reference for service ${key}`, () => {
        if (!image) throw new BerthError('no image specified');
        if (!isImageId(image)) parseReference(image);
      }),
    );
  }
}

/**
 * The engine restarts tasks when their specification differs in any way, even in the order of a list or in an empty
 * object. So this builds exactly the specification that docker builds, and either CLI can deploy after the other.
 */
export function serviceSpec(stack: Stack, key: string, service: StackService, idOf: IdOf): ServiceSpec {
  const within: Within = (path, step) => stack.at(['services', key, ...path], () => withPrefix(`service ${key}`, step));
  const { deploy = {}, logging, image = '' } = service;
  const spec: ServiceSpec = {
    Name: stack.nameOf(key),
    Labels: { ...stack.labelled(deploy.labels), [IMAGE_LABEL]: image },
    TaskTemplate: {
      ContainerSpec: { ...containerOf(stack, service, within), ...grantsOf(stack, service, within, idOf) },
      Resources: resourcesOf(deploy, within),
      RestartPolicy: restartPolicyOf(service, within),
      Placement: placementOf(deploy),
      Networks: attachmentsOf(stack, key, service, within),
      LogDriver: logging && { Name: logging.driver, Options: plainMap(logging.options) },
    },
    Mode: within(['deploy', 'mode'], () => modeOf(deploy)),
    UpdateConfig: within(['deploy', 'update_config', 'failure_action'], () => rolloutOf(deploy.update_config)),
    RollbackConfig: within(['deploy', 'rollback_config', 'failure_action'], () => rolloutOf(deploy.rollback_config)),
    EndpointSpec: within(['deploy', 'endpoint_mode'], () => endpointOf(service)),
  };
  checkService(spec, within);
  return spec;
}

function containerOf(stack: Stack, service: StackService, within: Within): ContainerSpec {
  const { dns, dns_search, healthcheck, environment = [], ulimits = [] } = service;
  return {
    Image: service.image ?? '',
    Labels: stack.labelled(service.labels),
    Command: service.entrypoint,
    Args: service.command,
    Hostname: service.hostname,
    Env: [...environment].map(([name, value]) => (value === null ? name : `${name}=${value}`)).sort(compareText),
    Dir: service.working_dir,
    User: service.user,
    Init: service.init,
    StopSignal: service.stop_signal,
    TTY: service.tty,
    OpenStdin: service.stdin_open,
    ReadOnly: service.read_only,
    Mounts: service.volumes?.map((mount, at) => within(['volumes', at], () => mountOf(stack, mount))),
    StopGracePeriod: service.stop_grace_period,
    Healthcheck: healthcheck && within(['healthcheck'], () => healthcheckOf(healthcheck)),
    Hosts: service.extra_hosts?.map((host) => cut(host, ':').reverse().join(' ')),
    DNSConfig: (dns ?? dns_search) && { Nameservers: dns, Search: dns_search },
    Isolation: service.isolation,
    Sysctls: plainMap(service.sysctls),
    ...initialCapabilities(service.cap_add ?? [], service.cap_drop ?? []),
    Ulimits: [...ulimits]
      .map(([Name, limit]): Ulimit => {
        const { soft = 0, hard = 0 } = typeof limit === 'object' ? limit : { soft: limit, hard: limit };
        return { Name, Soft: soft, Hard: hard };
      })
      .sort((a, b) => compareText(a.Name, b.Name)),
  };
}

function healthcheckOf(check: NonNullable<StackService['healthcheck']>): Healthcheck {
  if (check.disable && check.test?.length) throw new BerthError("test and disable can't be set at the same time");
  if (check.disable) return { Test: ['NONE'] };
  return {
    Test: check.test,
    Interval: check.interval,
    Timeout: check.timeout,
    StartPeriod: check.start_period,
    StartInterval: check.start_interval,
    Retries: Number(check.retries ?? 0),
  };
}

function endpointOf({ deploy, ports = [] }: StackService): ServiceSpec['EndpointSpec'] {
  const Mode = deploy?.endpoint_mode?.toLowerCase();
  checkWord(Mode, ['vip', 'dnsrr']);
  const Ports = ports.map(({ protocol, target = 0, published = 0, mode }) => ({
    Protocol: protocol,
    TargetPort: Number(target),
    PublishedPort: Number(published),
    PublishMode: mode,
  }));
  return { Mode, Ports: inDockerOrder(Ports) };
}
