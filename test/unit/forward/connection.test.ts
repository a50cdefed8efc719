import { PassThrough } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Body } from '../../../src/engine/body.ts';
import { ForwardedConnection, NotListeningError } from '../../../src/features/forward/connection.ts';

/** A connection whose exec is played by the test. `emit` sends one frame, and waits until it has been handled. */
function fakeConnection() {
  const local = new PassThrough({ allowHalfOpen: true });
  const seen = { written: '', killed: [], isCancelled: false };
  local._transform = (chunk, _, done) => {
    seen.written += chunk;
    done();
  };
  local._final = (done) => done();
  const body = new Body({ resume: () => {}, cancel: () => Object.assign(seen, { isCancelled: true }) });
  const connection = new ForwardedConnection(local, { socket: new PassThrough(), body }, (group) =>
    seen.killed.push(group),
  );
  const emit = async (stream, text) => {
    body.push(
      Buffer.concat([Buffer.from([stream === 'stdout' ? 1 : 2, 0, 0, 0, 0, 0, 0, text.length]), Buffer.from(text)]),
    );
    await nextTurn();
  };
  return { local, body, seen, connection, emit };
}

test("the report of the server's end waits for the data that it overtook", async () => {
  const { local, seen, emit } = fakeConnection();
  await emit('stderr', 'connected 7\nsent 1');
  await emit('stdout', 'h');
  await emit('stderr', '1\n');
  await emit('stdout', 'ello worl');
  expect(local.writableEnded).toBe(false);
  await emit('stdout', 'd');
  expect([seen.written, local.writableEnded]).toEqual(['hello world', true]);
});

test('a stream that ends before all the data has arrived is not complete', async () => {
  const { body, connection, emit } = fakeConnection();
  await emit('stderr', 'connected 7\nsent 9\n');
  await emit('stdout', 'half');
  body.finish();
  await connection.finished;
  expect(connection.isComplete).toBe(false);
});

test.for(['before', 'after'])('a client that goes away %s the server accepts has its relay killed', async (when) => {
  const { local, seen, connection, emit } = fakeConnection();
  if (when === 'before') local.destroy();
  await emit('stderr', 'connected 7\n');
  local.destroy();
  await connection.finished;
  expect([seen.killed, seen.isCancelled]).toEqual([[7], true]);
});

test('a refusal is told apart from other failures of the relay', async () => {
  const failureAfter = async (text) => {
    const { body, connection, emit } = fakeConnection();
    await emit('stderr', text);
    body.finish();
    return connection.finished.catch((error) => error);
  };
  expect(await failureAfter("nc: can't connect to remote host: Connection refused\n")).toBeInstanceOf(
    NotListeningError,
  );
  expect(await failureAfter("sh: can't fork\n")).toHaveProperty('message', "sh: can't fork");
});
