import { flag } from '../../src/flags/flag.ts';

export const insecureFlag = flag.boolean('--insecure', 'Allow a registry with plain HTTP or an unverified certificate');
