/** The PATH that the engine gives a container whose settings have none. */
export const DEFAULT_PATH = '/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin';

export function pathVariable(variables: readonly string[] | null | undefined): string | undefined {
  return variables?.findLast((pair) => pair.startsWith('PATH='))?.slice('PATH='.length);
}
