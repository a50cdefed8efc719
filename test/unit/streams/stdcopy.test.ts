import fc from 'fast-check';
import { expect, test } from 'vitest';
import { copyContainerOutput } from '../../../src/streams/demultiplex.ts';
import { DetachWatcher, parseDetachKeys } from '../../../src/streams/detach-keys.ts';
import { StdcopyDecoder } from '../../../src/streams/stdcopy.ts';
import { frame } from '../../support/fake-engine.ts';
import { holds, resultOrRefusal } from '../../support/properties.ts';

function splitAt(bytes, places) {
  const cuts = [0, ...places.map((place) => place % (bytes.length + 1)).sort((a, b) => a - b), bytes.length];
  return cuts.slice(1).map((end, index) => Buffer.from(bytes.subarray(cuts[index], end)));
}

/** Resolves to each output byte, paired with the number of its stream. */
async function demultiplexed(chunks, seen = []) {
  const output = (type) => ({
    write: (bytes) => seen.push(...[...bytes].map((byte) => [type, byte])),
    waitForReader: async () => {},
    send: async () => {},
  });
  await copyContainerOutput(chunks, { stdout: output(1), stderr: output(2) }, false);
  return seen;
}

test('any split of the stream gives the same bytes in the same order', async () => {
  const frames = fc.array(fc.tuple(fc.constantFrom(1, 2), fc.uint8Array({ maxLength: 40 })));
  await holds(
    fc.asyncProperty(frames, fc.array(fc.nat(), { maxLength: 40 }), async (given, places) => {
      const stream = Buffer.concat(given.map(([type, payload]) => frame(type, payload)));
      expect(await demultiplexed(splitAt(stream, places))).toEqual(
        given.flatMap(([type, payload]) => [...payload].map((byte) => [type, byte])),
      );
    }),
  );
});

test.each([
  ["the engine's error", frame(3, 'disk on fire\n'), 'error from daemon in stream: disk on fire'],
  ['a truncated frame', frame(1, 'two').subarray(0, 5), 'unexpected EOF'],
  ['text that is not a frame', Buffer.from('<html>hello'), 'Unrecognized input header'],
])('%s causes an error after the earlier output is delivered', async (_, ending, message) => {
  const seen = [];
  await expect(demultiplexed([Buffer.concat([frame(1, 'a'), ending])], seen)).rejects.toThrow(message);
  expect(seen).toEqual([[1, 97]]);
});

test('a frame that claims 4 GB allocates nothing', () => {
  const before = process.memoryUsage().arrayBuffers;
  const seen = [];
  new StdcopyDecoder((_, chunk, start, end) => seen.push(chunk.toString('utf8', start, end))).push(
    Buffer.from('\x01\0\0\0\xff\xff\xff\xffhi', 'latin1'),
  );
  expect(seen).toEqual(['hi']);
  expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(1e6);
});

test('any bytes are decoded or refused, and the output is never longer than the payload', () => {
  holds(
    fc.property(fc.array(fc.constantFrom(0, 0, 0, 0, 1, 2, 3, 9, 255), { maxLength: 60, size: 'max' }), (bytes) => {
      let size = 0;
      const decoder = new StdcopyDecoder((_stream, _chunk, start, end) => {
        size += end - start;
      });
      resultOrRefusal(() => [decoder.push(Buffer.from(bytes)), decoder.end()]);
      expect(size).toBeLessThanOrEqual(Math.max(0, bytes.length - 8));
    }),
  );
});

test('the detach keys are found however the input is split, and everything before them is forwarded', () => {
  holds(
    fc.property(fc.array(fc.constantFrom(16, 97)), fc.array(fc.nat()), (typed, places) => {
      const watcher = new DetachWatcher(parseDetachKeys(undefined));
      const steps = splitAt(Buffer.from([...typed, 16, 17]), places)
        .filter(({ length }) => length)
        .map((chunk) => watcher.feed(chunk));
      expect([...Buffer.concat(steps.map(({ forward }) => forward))]).toEqual(typed);
      expect(steps.at(-1).detached).toBe(true);
    }),
  );
});
