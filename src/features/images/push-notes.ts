import type { Output } from '../../streams/output.ts';

const HEADING = ' Info -> ';

export const ONE_PLATFORM_NOTE = [
  'Using --platform pushes only the specified platform manifest of a multi-platform image index.',
  'Other components, like attestations, will not be included.',
  'To push the complete multi-platform image, remove the --platform flag.',
  '',
];

/** The notes that the containerd store adds to a push's progress when it has only some of an image's platforms. */
interface PushRemark {
  manifestPushedInsteadOfIndex?: boolean;
  originalIndex?: { digest: string };
  selectedManifest?: { digest: string };
  contentMissing?: boolean;
}

export function noteAbout(remark: PushRemark): string[] | undefined {
  if (remark.manifestPushedInsteadOfIndex) {
    return [
      'Not all multiplatform-content is present and only the available single-platform image was pushed',
      `${remark.originalIndex?.digest} -> ${remark.selectedManifest?.digest}`,
    ];
  }
  if (!remark.contentMissing) return undefined;
  return [
    "You're trying to push a manifest list/index which references platforms that are neither here nor in the registry.",
    'Pull the missing platforms and try again, or push a single one with --platform.',
  ];
}

export function printNote(output: Output, lines: readonly string[]): void {
  output.line(`\n${HEADING}${lines.join(`\n${' '.repeat(HEADING.length)}`)}`);
}
