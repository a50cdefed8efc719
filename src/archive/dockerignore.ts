import { posix } from 'node:path';
import { BerthError } from '../base/errors.ts';
import { patternMatcher } from './ignore-pattern.ts';
import type { PathChoice } from './tree.ts';

interface Rule {
  pattern: string;
  matches(path: string): boolean;
  /** A "!" rule, which includes paths again. */
  isException: boolean;
}

interface Verdict {
  path: string;
  isIgnored: boolean;
  /** The rules that took effect on this path or on a parent directory. They also apply to everything below it. */
  applied: Set<Rule>;
}

/**
 * The rules of a .dockerignore. Unlike in .gitignore, every pattern starts at the root. The last rule that applies
 * wins.
 *
 * A rule is tested against a path only if it would change the result so far. For example, after "src/.env", the rule
 * "!src" has no effect on src, which was not ignored. It therefore does not include the file again.
 */
export class IgnoreRules {
  private readonly rules: Rule[];
  /** The latest result at each depth. During a walk, these are the results for the parent directories. */
  private trail: Verdict[] = [];

  constructor(text: string) {
    this.rules = text
      .split('\n')
      .filter((line) => !line.startsWith('#') && trim(line) !== '')
      .flatMap((line) => parseRule(line) ?? []);
  }

  /** Always includes a file that the engine needs, regardless of the rules. */
  keep(file: string): void {
    this.rules.push({ pattern: file, matches: (path) => path === file, isException: true });
    this.trail = [];
  }

  /** As in docker, an ignored directory is searched only if an exception names it literally. */
  select(path: string): PathChoice {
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

/**
 * docker normalises a line twice, and the second pass includes the "!". So "/!a" is an exception, and "!/" becomes a
 * lone "!".
 */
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
