import { BerthError } from '../../../base/errors.ts';
import type { Int64 } from '../../../base/json.ts';
import type { Healthcheck } from '../../../engine/types/container.ts';
import { anyGiven, type Flag, type FlagValues, flag } from '../../../flags/flag.ts';
import { healthSettings as runSettings } from '../../containers/request/health.ts';
import { container } from './parts.ts';
import { only, type ServiceSetting, together } from './setting.ts';

/** Unlike `run`, a service rejects a negative duration while it parses the flag. */
function notNegative(declared: Flag<Int64 | undefined>): Flag<Int64 | undefined> {
  return {
    ...declared,
    take(soFar, text) {
      const time = declared.take(soFar, text);
      if (time !== undefined && time < 0) throw new BerthError('duration cannot be negative');
      return time;
    },
  };
}

const checkFlags = {
  command: runSettings.healthCommand,
  retries: runSettings.healthRetries,
  interval: notNegative(runSettings.healthInterval),
  timeout: notNegative(runSettings.healthTimeout),
  startPeriod: notNegative(runSettings.healthStartPeriod),
  startInterval: notNegative(runSettings.healthStartInterval),
};

const healthFlags = { ...checkFlags, isOff: flag.optionalBoolean('--no-healthcheck', runSettings.noHealthcheck.help) };

function changedCheck(given: FlagValues<typeof healthFlags>, current: Healthcheck = {}): Healthcheck {
  if (given.isOff && anyGiven(checkFlags, given))
    throw new BerthError('--no-healthcheck conflicts with --health-* options');
  if (given.isOff) return { Test: ['NONE'] };
  // Setting any part of a disabled check enables it again. An empty command restores the image's check.
  const keepsTest = given.command === undefined && current.Test?.[0] !== 'NONE';
  const newTest = given.command ? ['CMD-SHELL', given.command] : undefined;
  return {
    ...current,
    Test: keepsTest ? current.Test : newTest,
    Interval: given.interval ?? current.Interval,
    Timeout: given.timeout ?? current.Timeout,
    StartPeriod: given.startPeriod ?? current.StartPeriod,
    StartInterval: given.startInterval ?? current.StartInterval,
    Retries: given.retries ?? current.Retries,
  };
}

/** A new service has nothing to clear, so an empty command, no retries and "=false" count as not given. */
const initial = together(healthFlags, ({ command, retries, isOff, ...times }, spec) => {
  const given = { ...times, command: command || undefined, retries: retries || undefined, isOff: isOff || undefined };
  if (anyGiven(healthFlags, given)) container.of(spec).Healthcheck = changedCheck(given);
});

const changed = together(healthFlags, (given, spec) => {
  container.of(spec).Healthcheck = changedCheck(given, container.of(spec).Healthcheck);
});

export const healthSettings: ServiceSetting[] = [only('create', initial), only('update', changed)];
