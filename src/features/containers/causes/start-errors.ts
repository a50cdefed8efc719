/** What to do about the usual errors with which the engine refuses to start a container. The first match applies. */
const NEXT_STEPS: [error: RegExp, nextStep: string][] = [
  [
    /exec: "-[^"]*": executable file not found/,
    'The command is a flag. Put the flags of "run" before the name of the image, or give the image an entrypoint.',
  ],
  [
    /exec: "[^"]* [^"]*": (executable file not found|stat )/,
    'The command and its arguments were given as one word. Give them as separate words, or use "sh -c".',
  ],
  [
    /exec: "[^"]*\\r"/,
    'The command ends in a carriage return. Save the file that it came from with LF line ends instead of CRLF.',
  ],
  [
    /executable file .*not found|exec: .*no such file or directory/i,
    "Check the command's spelling, that the image has it at that path or on its PATH, and that no mount hides it.",
  ],
  [
    /mount a directory onto a file|error mounting .*not a directory/,
    'A directory is mounted onto a file, or a file onto a directory. Check the path on the host: -v creates a missing one as a directory.',
  ],
  [
    /exec: .*(permission denied|is a directory)/,
    'Make the file executable with "chmod +x". If it is mounted, check that the path on the host is a file and not a directory.',
  ],
  [
    /port is already allocated|address already in use/,
    'Stop whatever uses that port or address, or choose another one with "recreate".',
  ],
  [/unable to find (user|group)/, 'Give --user a number, or a name that the image has in /etc/passwd or /etc/group.'],
];

export function nextStepAfter(error: string): string {
  return (
    NEXT_STEPS.find(([pattern]) => pattern.test(error))?.[1] ??
    'Correct what the engine names, with "recreate" if it is a setting, and start it again.'
  );
}
