# A TCP server for the tests of port-forward. It listens on the address and port in its arguments. The first line of a
# connection chooses what it does.
use strict;
use IO::Socket::IP;
use Socket qw(SOL_SOCKET SO_LINGER);

$SIG{CHLD} = 'IGNORE';
my $server = IO::Socket::IP->new(LocalHost => $ARGV[0], LocalPort => $ARGV[1], Listen => 128, ReuseAddr => 1) or die $@;
syswrite STDOUT, "listening\n";
my ($client, $bytes);
do { undef $client; $client = $server->accept } while !$client || fork;

sub count { my $total = 0; $total += length $bytes while sysread $client, $bytes, 65536; $total }
my $order = '';
$order .= $bytes while sysread($client, $bytes, 1) && $bytes ne "\n";
if ($order eq 'echo') { print $client $bytes while sysread $client, $bytes, 65536 }
if ($order eq 'greet') { print $client 'hello' }
if ($order eq 'count') { my $total = count(); sleep 1; print $client $total }
if ($order eq 'finish first') { print $client 'done'; shutdown $client, 1; syswrite STDOUT, 'then got ' . count() . "\n" }
if ($order eq 'reset') { print $client 'half'; sysread $client, $bytes, 1; setsockopt $client, SOL_SOCKET, SO_LINGER, pack('ii', 1, 0) }
if ($order eq 'flood') {
  $SIG{PIPE} = 'IGNORE';
  my $megabytes = 0;
  $megabytes++ while print $client 'x' x 2**20;
  syswrite STDOUT, "flood ended after $megabytes\n";
}
