// The library's errors advise calls and options that a user of the command does not have.

const ADVICE: readonly (readonly [forCode: RegExp, forTheCommand: string])[] = [
  [/(?<=[Rr]aise )timeoutMs/, '--timeout'],
  [/(?<=[Rr]aise )memoryMb/, '--memory'],
  [
    /(Close it there, or open it with readOnly\.) (If that process is gone), open it with \{ takeOver: true \}, or (run "[^"]+"\.)/,
    '($2, $3) $1',
  ],
  [/, or open it with readOnly\./, ' first.'],
  [/Save with \{ force: true \}, or under another name\./, 'Make it writable first.'],
  [
    /Save with \{ force: true \} to overwrite that, SaveAs another name, or Revert\./,
    'Run the command again.',
  ],
  [/Call Revert\(\) to load it anew\./, 'Run the command again.'],
  [
    /, as with SetEncoding\('utf-8'\)\./,
    ' with --to-encoding. If the encoding was guessed wrongly, give --encoding.',
  ],
  [/ The edits are still in the buffer\./, ''],
  [/A macro has no modules: it has/, 'A macro is the body of a function, with no modules: it has'],
  [
    /through args, or add a command to the buffer with a plugin or ExpandWith/,
    'with --arg, or add a command with --plugin',
  ],
];

export function withAdviceForTheCommand(message: string): string {
  return ADVICE.reduce((text, [forCode, forTheCommand]) => text.replace(forCode, forTheCommand), message);
}
