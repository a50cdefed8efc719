import { BerthError, messageOf } from '../../src/base/errors.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as swarm from '../../src/engine/swarm.ts';
import { joinInstructions, unlockInstructions } from '../../src/features/swarm/nodes.ts';
import { changeSwarmSpec, nodeFlags, nodeRequest, swarmFlags } from '../../src/features/swarm/request/swarm.ts';
import { flag } from '../../src/flags/flag.ts';
import { formatIp, parseSubnet } from '../../src/values/ip.ts';

export default class InitCommand extends BerthCommand {
  static paths = paths('swarm init');
  static usage = BerthCommand.Usage({ description: 'Create a swarm, with this engine as its first manager' });

  flags = options({
    ...nodeFlags,
    ...swarmFlags,
    forceNewCluster: flag.boolean(
      '--force-new-cluster',
      "Create a new swarm from this manager's state, with it as the only manager",
    ),
    dataPathPort: flag.int('--data-path-port', 'UDP port for traffic between containers', {
      since: '1.40',
      valueName: 'uint32',
      defaultText: '4789',
    }),
    addressPools: flag.commaList(
      '--default-addr-pool',
      'Address range that the subnets of swarm networks are taken from',
      {
        since: '1.39',
        valueName: 'ipNetSlice',
        defaultText: '10.0.0.0/8',
      },
    ),
    subnetSize: flag.int(
      '--default-addr-pool-mask-length',
      'Prefix length of the subnets taken from the address pool',
      {
        default: 24,
        since: '1.39',
        valueName: 'uint32',
      },
    ),
  });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    const request = {
      ...nodeRequest(flags),
      Spec: changeSwarmSpec({}, flags),
      AutoLockManagers: flags.autolock,
      ForceNewCluster: flags.forceNewCluster,
      DataPathPort: flags.dataPathPort,
      DefaultAddrPool: flags.addressPools
        .map((text) => parseSubnet(text.trim()))
        .map((subnet) => `${formatIp(subnet)}/${subnet.prefix}`),
      SubnetSize: flags.subnetSize,
    };
    const nodeId = await swarm.init(engine, request).catch((error: unknown) => {
      const needsAddress = /could not (choose an|find the system's) IP address/.test(messageOf(error));
      throw needsAddress ? new BerthError(`${messageOf(error)} - specify one with --advertise-addr`) : error;
    });
    io.stdout.line(`Swarm initialized: current node (${nodeId}) is now a manager.\n`);
    io.stdout.line(await joinInstructions(io, engine, 'worker', nodeId));
    io.stdout.line(
      `To add a manager to this swarm, run '${io.name} swarm join-token manager' and follow the instructions.`,
    );
    if (flags.autolock) io.stdout.line(unlockInstructions(io, await swarm.unlockKey(engine)));
  }
}
