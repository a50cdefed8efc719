/** Values that are looked up when the user presses Tab. src/cli/completion/ implements each source. */
export type CompletionSource =
  | 'files'
  | 'directories'
  | 'containers'
  | 'running-containers'
  | 'paused-containers'
  | 'stopped-containers'
  /** Stopped containers, or all containers with --force, or links with --link. */
  | 'removable-containers'
  | 'images'
  /** Images, and repositories that have more than one image. */
  | 'repositories'
  | 'networks'
  | 'volumes'
  | 'plugins'
  | 'enabled-plugins'
  | 'disabled-plugins'
  /** Objects of the kind that --type names. The default is containers. */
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
 * Describes the completions for a value. It is plain data, so declaring it adds nothing to start-up time.
 *
 * In a list, a word that ends in "=" or ":" is a prefix, and gets no space after it. An object maps such prefixes to
 * the completions that follow them: `{ 'container:': 'containers', host: [] }`.
 */
export type Completion = CompletionSource | readonly string[] | { readonly [beginning: string]: Completion };
