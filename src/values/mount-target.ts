/** A path in the container as the engine records it. */
export function cleanTarget(path: string): string {
  return path.replace(/\/(\.?\/)+/g, '/').replace(/(?<=.)\/\.?$/, '');
}
