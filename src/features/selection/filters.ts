import type { Completion } from '../../flags/completion.ts';
import { flag } from '../../flags/flag.ts';
import { parseSelector } from '../../values/filters.ts';

export const CONTAINER_FILTERS: Completion = {
  'ancestor=': 'images',
  'before=': 'containers',
  'exited=': [],
  'expose=': [],
  'health=': ['healthy', 'none', 'starting', 'unhealthy'],
  'id=': [],
  'label=': [],
  'name=': 'containers',
  'network=': 'networks',
  'publish=': [],
  'since=': 'containers',
  'status=': ['created', 'dead', 'exited', 'paused', 'removing', 'restarting', 'running'],
  'volume=': 'volumes',
};

export const selectorFlag = flag.filters(
  '--filter',
  'Select containers with a ps filter (name=value or name!=value) instead of by name',
  {
    parse: parseSelector,
    complete: CONTAINER_FILTERS,
    own: true,
  },
);
