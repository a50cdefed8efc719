import { withPrefix } from '../base/errors.ts';
import { alignColumns } from '../format/align.ts';
import { escapeHtml, marshal } from '../format/go/marshal.ts';
import { GoMap, type Method, Struct, underlying, type Value } from '../format/go/values.ts';
import { TemplateRunError } from '../format/template/evaluate.ts';
import { headerFunctions } from '../format/template/functions.ts';
import { Template } from '../format/template/template.ts';

/** A field of a row: its title in a table's header, and its value, which may differ under `--format json`. */
export type Column<Row> = readonly [title: string, value: (row: Row, isJson?: boolean) => Value];

/** How one kind of object is listed. */
export interface Listing<Row> {
  /** By the name that templates use. */
  columns: Readonly<Record<string, Column<Row>>>;
  /** The default table: for each cell, a column's name or a piece of template. */
  table: readonly string[];
  /** The column that --quiet prints. */
  key?: string;
  /** `--format raw`: the columns by their names there. With --quiet, only the key. */
  raw?: Readonly<Record<string, string>>;
  /** Gives rows the method `.Label "name"`. */
  labels?: (row: Row) => Record<string, string> | null | undefined;
}

export interface ListChoice {
  /** --format, or else config.json's format for this kind of object. */
  format?: string;
  quiet?: boolean;
}

/** A listing in the format that the user chose. The constructor throws on a bad template. */
export class ListFormat<Row> {
  private readonly template: Template;
  private readonly isTable: boolean;
  private readonly isJson: boolean;

  constructor(
    private readonly listing: Listing<Row>,
    choice: ListChoice,
  ) {
    const source = templateFor(listing, choice);
    this.isJson = choice.format === 'json';
    this.isTable = source.startsWith('table');
    const body = source.slice(this.isTable ? 'table'.length : 0).replace(/^ +| +$/g, '');
    this.template = withPrefix('template parsing error', () => new Template(expandEscapes(body)));
  }

  render(rows: readonly Row[]): string {
    const body = withPrefix('template parsing error', () =>
      rows.map((row) => `${this.template.render(rowValue(this.listing, row, this.isJson))}\n`).join(''),
    );
    return this.isTable ? alignColumns(`${this.header()}\n${body}`) : body;
  }

  private header(): string {
    const titles = new Map(Object.entries(this.listing.columns).map(([name, [title]]) => [name, title]));
    const Label: Method = (name) => String(underlying(name)).replace(/.*\./, '').replace(/[-_]/g, ' ');
    try {
      return this.template.render(new GoMap(titles, { methods: { Label } }), { functions: headerFunctions });
    } catch (error) {
      // A template that suits the rows need not suit their titles. docker prints as much of the header as worked.
      return error instanceof TemplateRunError ? error.partialOutput : '';
    }
  }
}

/** A row as templates see it: every column is a method. */
export function rowValue<Row>({ columns, labels }: Listing<Row>, row: Row, isJson = false): Struct {
  const methods: Record<string, Method> = {};
  for (const name in columns) methods[name] = () => columns[name]?.[1](row);
  if (labels) {
    methods.Label = (name) => new Map(Object.entries(labels(row) ?? {})).get(String(underlying(name))) ?? '';
  }
  const toJson = (): string =>
    escapeHtml(
      marshal(new GoMap(new Map(Object.entries(columns).map(([name, [, value]]) => [name, value(row, isJson)])))),
    );
  return new Struct('row', [], { methods, toJson });
}

function templateFor<Row>({ table, key, raw }: Listing<Row>, { format, quiet }: ListChoice): string {
  if (format === 'json') return '{{json .}}';
  if (format === 'raw' && raw) {
    const lines = Object.entries(raw).map(([name, column]) => `${name}: {{.${column}}}`);
    return quiet ? (lines.find((line) => line.endsWith(`{{.${key}}}`)) ?? '') : `${lines.join('\n')}\n`;
  }
  if (format && format !== 'table') return format;
  return quiet && key
    ? `{{.${key}}}`
    : `table ${table.map((cell) => (cell.includes('{{') ? cell : `{{.${cell}}}`)).join('\t')}`;
}

/** In a list's format, \t and \n stand for a tab and a line break, which are hard to type in a shell. */
export function expandEscapes(format: string): string {
  return format.replaceAll('\\t', '\t').replaceAll('\\n', '\n');
}
