import { BerthError } from '../../../base/errors.ts';
import type { Int64 } from '../../../base/json.ts';
import type { Healthcheck } from '../../../engine/types/container.ts';
import { type Flag, flag } from '../../../flags/flag.ts';
import { formatDuration } from '../../../values/duration.ts';
import { type Setting, setting } from './setting.ts';

function amount<T extends Int64>(
  key: Exclude<keyof Healthcheck, 'Test'>,
  declared: Flag<T | undefined>,
  show: (value: Int64) => string = formatDuration,
): Setting<T | undefined> {
  return setting(
    declared,
    (value, { Config }) => {
      if (!value) return;
      if (value < 0) throw new BerthError(`--${declared.long} cannot be negative`);
      Config.Healthcheck = { ...Config.Healthcheck, [key]: value };
    },
    ({ Config }) => (Config.Healthcheck?.[key] ? [show(Config.Healthcheck[key])] : []),
  );
}

/** Services also use these flags. */
export const healthSettings = {
  healthCommand: setting(
    flag.string('--health-cmd', 'Health check: a shell command that succeeds while the container is healthy'),
    (command, { Config }) => {
      if (command) Config.Healthcheck = { ...Config.Healthcheck, Test: ['CMD-SHELL', command] };
    },
    ({ Config }) => (Config.Healthcheck?.Test?.[0] === 'CMD-SHELL' ? Config.Healthcheck.Test.slice(1, 2) : []),
  ),
  healthInterval: amount(
    'Interval',
    flag.duration('--health-interval', 'Time between health checks', { defaultText: "the image's, or 30s" }),
  ),
  healthTimeout: amount(
    'Timeout',
    flag.duration('--health-timeout', 'Time after which a health check counts as failed', {
      defaultText: "the image's, or 30s",
    }),
  ),
  healthStartPeriod: amount(
    'StartPeriod',
    flag.duration('--health-start-period', 'Time after the start in which failed health checks do not count', {
      since: '1.29',
      defaultText: "the image's, or 0s",
    }),
  ),
  healthStartInterval: amount(
    'StartInterval',
    flag.duration('--health-start-interval', 'Time between health checks during the start period', {
      since: '1.44',
      defaultText: "the image's, or 5s",
    }),
  ),
  healthRetries: amount(
    'Retries',
    flag.int('--health-retries', 'Failed health checks in a row that make the container unhealthy', {
      defaultText: "the image's, or 3",
    }),
    String,
  ),
  noHealthcheck: setting(
    flag.boolean('--no-healthcheck', "Turn off the image's health check"),
    (isOff, { Config }) => {
      if (!isOff) return;
      if (Config.Healthcheck) throw new BerthError('--no-healthcheck conflicts with --health-* options');
      Config.Healthcheck = { Test: ['NONE'] };
    },
    ({ Config }) => (Config.Healthcheck?.Test?.[0] === 'NONE' ? ['true'] : []),
  ),
};
