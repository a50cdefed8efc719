import fc from 'fast-check';
import { expect, test } from 'vitest';
import { flag } from '../../../src/flags/flag.ts';
import { evaluate, tokenize } from '../../../src/flags/tokenize.ts';
import { holds, resultOrRefusal, textOf } from '../../support/properties.ts';

const flags = {
  interactive: flag.boolean('-i, --interactive', ''),
  tty: flag.boolean('-t, --tty', ''),
  publish: flag.list('-p, --publish', '', { aliases: ['pub'] }),
  count: flag.int('-n, --count', ''),
};

function parse(words, flagsFirst = false) {
  const { occurrences, args } = tokenize(words, flags, flagsFirst);
  return { ...evaluate(flags, occurrences), args };
}

test.each([
  ['-itp 80 x', { interactive: true, tty: true, publish: ['80'], args: ['x'] }],
  ['-p8080:80 -p=81 --pub=82 --publish -t', { publish: ['8080:80', '81', '82', '-t'], tty: false }],
  ['-it=false --interactive=0', { interactive: false, tty: false }],
  ['--tty false', { tty: true, args: ['false'] }],
  ['a -n -1 - -- -t', { count: -1, tty: false, args: ['a', '-', '-t'] }],
  ['-n 1 -n 0x10 -p=', { count: 16, publish: ['='] }],
])('reads %s', (line, expected) => {
  expect(parse(line.split(' '))).toMatchObject(expected);
});

test('with flagsFirst, nothing after the first argument is parsed as a flag', () => {
  expect(parse(['-t', 'image', '-i', '--', 'x'], true)).toMatchObject({
    tty: true,
    interactive: false,
    args: ['image', '-i', '--', 'x'],
  });
});

test.each([
  ['--no-tty', 'unknown flag: --no-tty'],
  ['--pubilsh', "Did you mean '--publish'?"],
  ['-iz', "unknown shorthand flag: 'z' in -z"],
  ['-tp', "flag needs an argument: 'p' in -p"],
  ['---x', 'bad flag syntax: ---x'],
  ['--tty=maybe', 'invalid argument "maybe" for "-t, --tty" flag'],
])('refuses %s', (word, message) => {
  expect(() => parse([word])).toThrow(message);
});

test('every way to write a flag with a value gives the same value', () => {
  const spellings = [
    (v) => ['-p', v],
    (v) => ['--publish', v],
    (v) => [`--publish=${v}`],
    (v) => ['-itp', v],
    (v) => (v ? [`-p=${v}`] : ['-p', v]),
  ];
  const uses = fc.array(fc.tuple(fc.string(), fc.constantFrom(...spellings)));
  holds(
    fc.property(uses, fc.array(fc.string()), (given, args) => {
      const parsed = parse([...given.flatMap(([value, spell]) => spell(value)), '--', ...args]);
      expect(parsed).toMatchObject({ publish: given.map(([value]) => value), args });
    }),
  );
});

test('any command line is parsed or refused, and every parsed argument comes from the input', () => {
  holds(
    fc.property(fc.array(textOf(['-', '--', '=', 'i', 't', 'p', 'n', 'tty', 'count', '1'], 5)), (words) => {
      expect(words).toEqual(expect.arrayContaining(resultOrRefusal(() => parse(words))?.args ?? []));
    }),
  );
});
