import type { Network } from '../../engine/networks.ts';
import { Time } from '../../format/go/time.ts';
import { joinLabels, shortId } from '../../format/human.ts';
import type { Listing } from '../../listings/listing.ts';

export function networkListing(noTrunc: boolean): Listing<Network> {
  return {
    type: '*network.networkContext',
    columns: {
      ID: ['NETWORK ID', (row) => (noTrunc ? row.Id : shortId(row.Id))],
      Name: ['NAME', (row) => row.Name],
      Driver: ['DRIVER', (row) => row.Driver],
      Scope: ['SCOPE', (row) => row.Scope],
      IPv4: ['IPV4', (row) => String(row.EnableIPv4 ?? false)],
      IPv6: ['IPV6', (row) => String(row.EnableIPv6)],
      Internal: ['INTERNAL', (row) => String(row.Internal)],
      Labels: ['LABELS', (row) => joinLabels(row.Labels)],
      CreatedAt: ['CREATED AT', (row) => Time.parse(row.Created).toString()],
    },
    table: ['ID', 'Name', 'Driver', 'Scope'],
    key: 'ID',
    raw: { network_id: 'ID', name: 'Name', driver: 'Driver', scope: 'Scope' },
    labels: (row) => row.Labels,
  };
}
