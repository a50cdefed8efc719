import * as yaml from 'yaml';
import { BerthError } from '../../../base/errors.ts';
import { describeLimit } from '../../../base/limits.ts';
import { escapeCodePoint, quote } from '../../../base/text.ts';
import { lexemesOf } from './dialect.ts';
import { keyOf, LocatedError, type Path, refuse, type YamlLocation, type YamlNode } from './node.ts';
import { resolvePlain, type Scalar } from './scalars.ts';

const MOST_BYTES = 4 * 1024 * 1024;
const MOST_LEVELS = 200;
/** These two limits count an aliased value each time that it is used. */
const MOST_VALUES = 1_000_000;
const MOST_CHARACTERS = 8 * MOST_BYTES;
/** Except in a very small file, aliases may not expand a file by more than this factor. */
const MOST_GROWTH = 100;
const FEW_VALUES = 1000;

const CONTROL_CHARACTER = /(?![\t\n\r\x85])\p{Cc}/u;
const CORE_TAG = /^tag:yaml\.org,2002:(.*)/;
const TAGGED_TYPES: Readonly<Record<string, readonly string[]>> = {
  bool: ['boolean'],
  int: ['bigint'],
  float: ['number', 'bigint'],
  null: ['object'],
  timestamp: ['object'],
};

/** Reads the first document of a file, as docker does. */
export function readYaml(source: string, file: string): YamlNode {
  if (Buffer.byteLength(source) > MOST_BYTES)
    throw new BerthError(`${file} is larger than ${describeLimit(MOST_BYTES)}`);
  const control = CONTROL_CHARACTER.exec(source);
  if (control) {
    const line = source.slice(0, control.index).split('\n').length;
    throw new LocatedError({ file, line }, `yaml: control characters are not allowed: ${escapeCodePoint(control[0])}`);
  }
  const text = source.replace(/\r\n?/g, '\n');
  const lines = new yaml.LineCounter();
  lines.addNewLine(0);
  const placeAt: Locate = (offset, path) => ({ file, line: lines.linePos(offset).line, path });
  // Scalars remain text, and duplicate keys are allowed, until Expansion processes them.
  const composer = new yaml.Composer({ schema: 'failsafe', resolveKnownTags: false, strict: false, uniqueKeys: false });
  const [document] = composer.compose(tokensOf(text, new yaml.Parser(lines.addNewLine), placeAt));
  const [error] = document?.errors ?? [];
  if (error) throw new LocatedError(placeAt(error.pos[0], []), `yaml: ${error.message}`);
  const root = document?.contents ?? null;
  return new Expansion(placeAt).expand(root, placeAt(root?.range[0] ?? 0, []));
}

type Locate = (offset: number, path: Path) => YamlLocation;

/** Stops at the end of the first document, and before nesting could exhaust the stack. */
function* tokensOf(text: string, parser: yaml.Parser, placeAt: Locate): Generator<yaml.CST.Token> {
  for (const lexeme of lexemesOf(text)) {
    for (const token of parser.next(lexeme)) {
      yield token;
      if (token.type === 'document') return;
    }
    if (parser.stack.length > MOST_LEVELS) throw tooDeep(placeAt(parser.offset, []));
  }
  yield* parser.end();
}

function tooDeep(place: YamlLocation): BerthError {
  return new LocatedError(place, `yaml: values are nested deeper than ${MOST_LEVELS} levels`);
}

/** Converts the library's tree to ours. It works in file order, because an anchor's name may be reused. */
class Expansion {
  private readonly anchors = new Map<string, yaml.ParsedNode>();
  private readonly targets = new Map<yaml.Alias, yaml.ParsedNode | undefined>();
  private readonly open = new Set<yaml.ParsedNode>();
  private aliasDepth = 0;
  private readonly count = { written: 0, values: 0, characters: 0 };

  constructor(private readonly placeAt: Locate) {}

  expand(node: yaml.ParsedNode | null, place: YamlLocation): YamlNode {
    this.charge(node, place);
    if (!node) return { ...place, value: null };
    if (yaml.isAlias(node)) return this.repeat(node, place);
    if (node.anchor && this.aliasDepth === 0) this.anchors.set(node.anchor, node);
    if (yaml.isScalar(node)) return { ...place, value: scalarOf(node, place) };
    this.open.add(node);
    const value = yaml.isMap(node)
      ? this.entries(node, place)
      : node.items.map((item, at) => this.expand(item, this.placeAt(item.range[0], [...place.path, at])));
    this.open.delete(node);
    return { ...place, value };
  }

  private charge(node: yaml.ParsedNode | null, place: YamlLocation): void {
    const { count } = this;
    count.values++;
    if (this.aliasDepth === 0) count.written++;
    if (yaml.isScalar(node)) count.characters += node.source.length;
    if (this.open.size > MOST_LEVELS) throw tooDeep(place);
    const allowed = Math.min(Math.max(FEW_VALUES, count.written * MOST_GROWTH), MOST_VALUES);
    if (count.values <= allowed && count.characters <= MOST_CHARACTERS) return;
    const fault = count.written < count.values ? 'excessive aliasing' : `more than ${MOST_VALUES} values`;
    throw new LocatedError(place, `yaml: document contains ${fault}`);
  }

  private repeat(alias: yaml.Alias, place: YamlLocation): YamlNode {
    if (!this.targets.has(alias)) this.targets.set(alias, this.anchors.get(alias.source));
    const target = this.targets.get(alias);
    if (!target) throw new LocatedError(place, `yaml: unknown anchor '${alias.source}' referenced`);
    if (this.open.has(target)) throw new LocatedError(place, `yaml: anchor '${alias.source}' value contains itself`);
    this.aliasDepth++;
    const node = this.expand(target, place);
    this.aliasDepth--;
    return node;
  }

  /** A mapping's own keys override merged keys. Among merged keys, the first one wins. */
  private entries({ items }: yaml.YAMLMap.Parsed, parent: YamlLocation): Map<string, YamlNode> {
    const entries = new Map<string, YamlNode>();
    const lines = new Map<string, number>();
    for (const { key, value } of items) {
      const here = this.placeAt(key.range[0], parent.path);
      const name = this.expand(key, here).value;
      if (typeof name !== 'string') refuse(here, 'has a key that is not a string; put it in quotes');
      if (lines.has(name))
        throw new LocatedError(here, `yaml: mapping key ${quote(name)} already defined at line ${lines.get(name)}`);
      lines.set(name, here.line);
      if (name === '<<' && yaml.isScalar(key) && key.type === 'PLAIN') this.mergeInto(entries, value, here);
      else entries.set(name, this.expand(value, { ...here, path: [...here.path, name] }));
    }
    return entries;
  }

  private mergeInto(entries: Map<string, YamlNode>, sources: yaml.ParsedNode | null, place: YamlLocation): void {
    for (const source of yaml.isSeq<yaml.ParsedNode>(sources) ? sources.items : [sources]) {
      const { value } = this.expand(source, place);
      if (!(value instanceof Map))
        throw new LocatedError(place, 'yaml: map merge requires map or sequence of maps as the value');
      for (const [name, node] of value) if (!entries.has(name)) entries.set(name, node);
    }
  }
}

function scalarOf({ source, type, tag }: yaml.Scalar.Parsed, place: YamlLocation): Scalar {
  const name = CORE_TAG.exec(tag ?? '')?.[1] ?? '';
  if (name === 'binary') return Buffer.from(source, 'base64').toString();
  const types = Object.hasOwn(TAGGED_TYPES, name) ? TAGGED_TYPES[name] : undefined;
  if (!types && (type !== 'PLAIN' || (tag && tag !== '!'))) return source;
  const value = resolvePlain(source);
  if (types && !types.includes(typeof value))
    throw new LocatedError(place, `yaml: cannot decode ${keyOf(place)} as a !!${name}`);
  if (typeof value === 'number' && !Number.isFinite(value)) refuse(place, 'must be a finite number');
  return name === 'float' ? Number(value) : value;
}
