import { useSandbox } from './sandbox.ts';

/** Starts one engine of each kind, for the tests of `debug` and `port-forward`. */
export function useEveryEngine() {
  return {
    classic: useSandbox('ssh'),
    containerd: useSandbox('containerd'),
    old: useSandbox('old'),
    podman: useSandbox('podman'),
  };
}

/**
 * Shell code that chooses the tools image. TOOLS_ARCHIVE may name a tar archive with the files of another build of
 * busybox. `helpers` lists the helper containers.
 */
export const HELPER_PRELUDE = `
export BERTH_TOOLS_IMAGE=${process.env.TOOLS_ARCHIVE ? 'tools' : 'busybox'}
${process.env.TOOLS_ARCHIVE ? `quiet docker inspect tools || quiet docker import '${process.env.TOOLS_ARCHIVE}' tools` : ''}
helpers() { docker ps -a --filter label=berth.helper --format '{{.Names}}' "$@"; }
`;
