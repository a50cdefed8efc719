/** Values that are looked up when the user presses Tab. src/cli/completion/ serves each of them. */
export type CompletionSource =
  | 'files'
  | 'directories'
  | 'containers'
  | 'running-containers'
  | 'paused-containers'
  | 'stopped-containers'
  /** Stopped ones, or all with --force, or links with --link. */
  | 'removable-containers'
  | 'images'
  /** Images, and the repositories that have several. */
  | 'repositories'
  | 'networks'
  | 'volumes'
  | 'plugins'
  | 'enabled-plugins'
  | 'disabled-plugins'
  /** Of the kind that --type names, or else containers. */
  | 'objects'
  | 'contexts'
  | 'nodes'
  | 'services'
  | 'stacks'
  | 'secrets'
  | 'configs'
  | 'signals'
  | 'capabilities'
  | 'platforms'
  | 'environment';

/**
 * What to offer for a value. It is plain data, so declaring it costs start-up nothing.
 * In a list, a word that ends in "=" or ":" is a beginning, and gets no space after it.
 * An object maps such beginnings to what follows them: `{ 'container:': 'containers', host: [] }`.
 */
export type Completion = CompletionSource | readonly string[] | { readonly [beginning: string]: Completion };
