import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { requireEndMark } from '../../../src/archive/end-mark.ts';
import { memoryEntry, packEntries } from '../../../src/archive/pack.ts';
import { encodeHeaders } from '../../../src/archive/raw-entry.ts';
import { fakeEngineInProcess } from '../../support/fake-engine.ts';

const END = Buffer.alloc(1024);
const tarOf = (...entries) => buffer(packEntries(entries));
const inner = await tarOf(memoryEntry('inner', Buffer.from('x')));
const whole = await tarOf(
  memoryEntry('zeros', Buffer.alloc(3000)),
  memoryEntry(`${'long'.repeat(40)}.tar`, inner),
  memoryEntry('last', Buffer.alloc(0)),
);

function* inPieces(bytes, size) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

test.for([1, 511, 512, 700, 1 << 20])(
  'a complete archive passes through unchanged in chunks of %i bytes',
  async (size) => {
    const padded = Buffer.concat([whole, Buffer.alloc(777)]);
    expect((await buffer(requireEndMark(inPieces(padded, size)))).equals(padded)).toBe(true);
  },
);

test('an archive that is truncated anywhere is refused, even within zeros or after a nested archive', async () => {
  for (let length = 0; length < whole.length; length += 128)
    await expect(buffer(requireEndMark([whole.subarray(0, length)]))).rejects.toThrow('cut short');
});

test.for([
  ['a damaged header', [whole.subarray(0, 3584), Buffer.alloc(512, 'a'), END], 'damaged after "zeros"'],
  ['a header of zeros before more entries', [whole.subarray(0, 3584), Buffer.alloc(512), inner], 'damaged after'],
  ['a second archive after the end', [whole, inner], 'more data follows its end'],
  ['text followed by zeros', [Buffer.alloc(512, 'a'), END], 'is not a tar archive'],
])('%s is refused', async ([, pieces, message]) => {
  await expect(buffer(requireEndMark(pieces))).rejects.toThrow(message);
});

test.for(['a PAX record', 'binary digits'])('a size of more than 8 GiB is read from %s', async (form) => {
  const [size, piece] = [9 * 2 ** 30, Buffer.alloc(2 ** 24)];
  const block = Buffer.from(inner.subarray(0, 512));
  const headers = encodeHeaders({ block, records: [], size, extents: [] });
  if (form === 'binary digits') {
    block.fill(0, 124, 136).fill(0x80, 124, 125).fill(' ', 148, 156).writeUIntBE(size, 130, 6);
    block.write(`${block.reduce((sum, byte) => sum + byte).toString(8)}\0`, 148);
    headers.splice(0, 3);
  }
  const count = async (pieces) => {
    let bytes = 0;
    for await (const chunk of requireEndMark([...headers, ...Array(pieces).fill(piece), END])) bytes += chunk.length;
    return bytes;
  };
  expect(await count(size / piece.length)).toBeGreaterThan(size);
  await expect(count(size / piece.length - 1)).rejects.toThrow('cut short in the middle of "inner"');
});

test.for(['save', 'export'])(
  "%s keeps the old file when the engine's archive ends in the middle of a file of zeros",
  async (verb) => {
    const cut = whole.subarray(0, 2048);
    const { sh } = await fakeEngineInProcess({ 'GET /images/get': cut, 'GET /containers/one/export': cut });
    expect(await sh(`echo good >old; status docker ${verb} -o old one; cat old; ls -A`)).toBe(
      'unexpected EOF: the archive is cut short in the middle of "zeros"\n[exit 1]\ngood\nold\n',
    );
  },
);
