import { posix } from 'node:path';
import { BerthError } from '../base/errors.ts';
import { patternMatcher } from './ignore-pattern.ts';
import type { Choice } from './tree.ts';

interface Rule {
  pattern: string;
  matches(path: string): boolean;
  /** A "!" rule, which takes paths back in. */
  isException: boolean;
}

interface Verdict {
  path: string;
  isIgnored: boolean;
  /** The rules that took effect on this path or on a directory above it. They hold for all below. */
  applied: Set<Rule>;
}

/**
 * The rules of a .dockerignore. Unlike git's, every pattern starts at the root, and the last one that applies decides.
 *
 * A rule is tried on a path only if it would change the verdict so far. So after "src/.env", a "!src" does nothing to
 * src, which was not ignored, and therefore does not bring the file back.
 */
export class IgnoreRules {
  private readonly rules: Rule[];
  /** The latest verdict at each depth: during a walk, those of the directories above. */
  private trail: Verdict[] = [];

  constructor(text: string) {
    this.rules = text
      .split('\n')
      .filter((line) => !line.startsWith('#') && trim(line) !== '')
      .flatMap((line) => parseRule(line) ?? []);
  }

  /** Makes an exception for a file that the engine needs, whatever the rules say. */
  keep(file: string): void {
    this.rules.push({ pattern: file, matches: (path) => path === file, isException: true });
    this.trail = [];
  }

  /** As in docker, an ignored directory is searched only when an exception spells out its name. */
  select(path: string): Choice {
    if (!this.judge(path, path.split('/').length - 1).isIgnored) return 'take';
    const isNamed = this.rules.some(({ pattern, isException }) => isException && `${pattern}/`.startsWith(`${path}/`));
    return isNamed ? 'search' : 'skip';
  }

  private judge(path: string, depth: number): Verdict {
    const known = this.trail[depth];
    if (known?.path === path) return known;
    const applied = new Set(depth > 0 ? this.judge(posix.dirname(path), depth - 1).applied : []);
    let isIgnored = false;
    for (const rule of this.rules) {
      if (!applied.has(rule) && !(rule.isException === isIgnored && rule.matches(path))) continue;
      applied.add(rule);
      isIgnored = !rule.isException;
    }
    this.trail[depth] = { path, isIgnored, applied };
    return this.trail[depth];
  }
}

/** docker tidies a line twice, the second time with its "!" on. So "/!a" is an exception, and "!/" a lone "!". */
function parseRule(line: string): Rule | undefined {
  const [, mark = '', written = ''] = /^(!?)(.*)$/s.exec(trim(line)) ?? [];
  const tidied = trim(mark + clean(trim(written)).replace(/^\/(?=.)/s, ''));
  if (tidied === '') return undefined;
  const whole = clean(tidied);
  if (whole === '!') throw new BerthError('error checking context: illegal exclusion pattern: "!"');
  const pattern = whole.replace(/^!/, '');
  return { pattern, matches: patternMatcher(pattern), isException: whole !== pattern };
}

function clean(path: string): string {
  const slashed = process.platform === 'win32' ? path.replaceAll('\\', '/') : path;
  return slashed && posix.normalize(slashed).replace(/(?<=.)\/$/s, '');
}

function trim(text: string): string {
  return text.replace(/^\p{White_Space}+|\p{White_Space}+$/gu, '');
}
