import { withPrefix } from '../base/errors.ts';
import { alignColumns } from '../format/align.ts';
import { escapeHtml, marshal } from '../format/go/marshal.ts';
import { type Callable, GoMap, type Methods, Struct, type Value } from '../format/go/values.ts';
import { TemplateRunError } from '../format/template/evaluate.ts';
import { headerFunctions } from '../format/template/functions.ts';
import { Template } from '../format/template/template.ts';

/** A column's title, and a function that returns its value. The value may differ under `--format json`. */
export type Column<Row> = readonly [title: string, value: (row: Row, isJson?: boolean) => Value];

/** How one kind of object is listed. */
export interface Listing<Row> {
  /** The Go type of docker's rows, which template errors name. */
  type?: string;
  /** The columns, keyed by the names that templates use. */
  columns: Readonly<Record<string, Column<Row>>>;
  /** Columns that templates can ask for, but that docker's JSON does not have. */
  extraColumns?: Readonly<Record<string, Column<Row>>>;
  /** The default table. Each cell is a column name or a template fragment. */
  table: readonly string[];
  /** The column that --quiet prints. */
  key?: string;
  /** The fields of `--format raw`, each a column name or a template fragment. With --quiet, only the key is printed. */
  raw?: Readonly<Record<string, string>>;
  /** Gives rows the method `.Label "name"`. */
  labels?: (row: Row) => Record<string, string> | null | undefined;
}

export interface ListChoice {
  /** The value of --format, or else config.json's format for this kind of object. */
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
    this.template = withPrefix('template parsing error', () => new Template(templateText(source)));
  }

  render(rows: readonly Row[]): string {
    const line = (row: Row): string => `${this.template.render(rowValue(this.listing, row, this.isJson))}\n`;
    const body = withPrefix('template parsing error', () => rows.map(line).join(''));
    return this.isTable ? alignColumns(`${this.header()}\n${body}`) : body;
  }

  private header(): string {
    const { columns, extraColumns } = this.listing;
    const titles = new Map(Object.entries({ ...columns, ...extraColumns }).map(([name, [title]]) => [name, title]));
    const Label = byName((name) => name.slice(name.lastIndexOf('.') + 1).replace(/[-_]/g, ' '));
    try {
      const data = new GoMap(titles, { elementType: 'string', zero: () => '', methods: { Label } });
      return this.template.render(data, { functions: headerFunctions });
    } catch (error) {
      if (!(error instanceof TemplateRunError)) throw error;
      // A template that works on the rows may fail on the titles. docker prints the part of the header that worked.
      return error.partialOutput;
    }
  }
}

function byName(call: (name: string) => string): Callable {
  return { params: ['string'], call: (name) => call(String(name)) };
}

/** A row as templates see it: every column is a method. */
export function rowValue<Row>(listing: Listing<Row>, row: Row, isJson = false): Struct {
  const { type = 'formatter.SubContext', columns, extraColumns, labels } = listing;
  const methods: Methods = {};
  for (const name in columns) methods[name] = () => columns[name]?.[1](row);
  for (const name in extraColumns) methods[name] = () => extraColumns[name]?.[1](row);
  if (labels) methods.Label = byName((name) => new Map(Object.entries(labels(row) ?? {})).get(name) ?? '');
  const toJson = (): string =>
    escapeHtml(
      marshal(new GoMap(new Map(Object.entries(columns).map(([name, [, value]]) => [name, value(row, isJson)])))),
    );
  return new Struct(type, [], { methods, toJson });
}

function templateFor<Row>({ table, key, raw }: Listing<Row>, { format, quiet }: ListChoice): string {
  if (format === 'json') return '{{json .}}';
  if (format === 'raw' && raw) {
    const lines = Object.entries(raw).map(([name, column]) => `${name}: ${asTemplate(column)}`);
    return quiet ? (lines.find((line) => line.endsWith(`{{.${key}}}`)) ?? '') : `${lines.join('\n')}\n`;
  }
  if (format && format !== 'table') return format;
  return quiet && key ? `{{.${key}}}` : `table ${table.map(asTemplate).join('\t')}`;
}

function asTemplate(cell: string): string {
  return cell.includes('{{') ? cell : `{{.${cell}}}`;
}

/** Removes the leading "table" from a format, and expands \t and \n, since the real characters are hard to type. */
export function templateText(format: string): string {
  return format
    .replace(/^(table)? *|(?<! ) +$/g, '')
    .replaceAll('\\t', '\t')
    .replaceAll('\\n', '\n');
}
