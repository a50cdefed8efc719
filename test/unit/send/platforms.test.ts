import { expect, test } from 'vitest';
import { choosePlatform } from '../../../src/features/send/platforms.ts';
import { formatPlatform, optionalPlatform, parsePlatform } from '../../../src/values/platform.ts';

const choose = (offered, target, requested) =>
  formatPlatform(
    choosePlatform(offered.split(' ').map(parsePlatform), parsePlatform(target), optionalPlatform(requested)),
  );

test.each([
  ['linux/386 linux/amd64/v3 linux/amd64', 'linux/amd64', '', 'linux/amd64'],
  ['linux/386 linux/arm64', 'linux/amd64', '', 'linux/386'],
  ['linux/arm/v7 linux/arm64/v8', 'linux/arm64', '', 'linux/arm64/v8'],
  ['linux/arm/v5 linux/arm/v6 linux/arm/v7', 'linux/arm/v6', '', 'linux/arm/v6'],
  ['linux/amd64 linux/arm64/v8', 'linux/amd64', 'linux/arm64', 'linux/arm64/v8'],
  ['linux/amd64 linux/arm/v6', 'linux/amd64', 'linux/arm', 'linux/arm/v6'],
])('of %s, a target of %s with --platform "%s" gets %s', (offered, target, requested, chosen) => {
  expect(choose(offered, target, requested)).toBe(chosen);
});

test.each([
  ['linux/arm64', 'linux/amd64', '', 'which the target (linux/amd64) cannot run'],
  ['windows/amd64', 'linux/amd64', '', 'add --platform windows/amd64'],
  ['linux/arm/v7', 'linux/arm/v6', '', 'which the target (linux/arm/v6) cannot run'],
  ['linux/amd64', 'linux/amd64', 'linux/arm64', 'the source has it only for linux/amd64, not for linux/arm64'],
  ['linux/arm/v6', 'linux/amd64', 'linux/arm/v7', 'not for linux/arm/v7'],
])('of %s, a target of %s with --platform "%s" gets nothing', (offered, target, requested, reason) => {
  expect(() => choose(offered, target, requested)).toThrow(reason);
});
