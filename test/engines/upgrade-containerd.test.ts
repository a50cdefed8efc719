import { useSandbox } from '../support/sandbox.ts';
import { testUpgradesOn } from '../support/upgrade-suite.ts';

testUpgradesOn(useSandbox('containerd'), 'containerd');
