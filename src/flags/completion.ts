/** Values that are looked up when the user presses Tab. src/cli/completion/ serves each of them. */
export type CompletionSource =
  | 'files'
  | 'directories'
  | 'containers'
  | 'running-containers'
  | 'paused-containers'
  | 'stopped-containers'
  /** Stopped ones, or all with --force. */
  | 'removable-containers'
  | 'images'
  | 'networks'
  | 'volumes'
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
