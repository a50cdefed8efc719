import type { Edit } from '../request/edit-flags.ts';

export interface RecreateOptions {
  /** The containers were selected with --all or --filter, and not named. */
  isSelection: boolean;
  edit: Edit;
  /** The variables as they were typed with -e. No other variable's value is ever shown, since it may be a secret. */
  typedVariables: readonly string[];
  image?: string;
  imageDefaults?: 'new' | 'keep';
  pull?: 'always' | 'missing' | 'never';
  platform?: string;
  disableContentTrust?: boolean;
  force?: boolean;
  keepOld?: boolean;
  rollback?: boolean;
  backup?: string;
  rmi?: boolean;
  dryRun?: boolean;
  quiet?: boolean;
  format?: string;
  /** In milliseconds. */
  minUptime?: number;
  waitTimeout?: number;
}

export function changesSettings({ edit }: RecreateOptions): boolean {
  return Object.keys(edit.given).length + edit.removals.length > 0;
}
