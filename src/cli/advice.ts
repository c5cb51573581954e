// The library's errors advise calls and options that a user of the command does not have.

const ADVICE: readonly (readonly [forCode: RegExp, forTheCommand: string])[] = [
  [/(?<=[Rr]aise )timeoutMs/, '--timeout'],
  [/(?<=[Rr]aise )memoryMb/, '--memory'],
  [/, or open it with readOnly\./, ' first.'],
  [/Save with \{ force: true \}, or under another name\./, 'Make it writable first.'],
  [
    /Save with \{ force: true \} to overwrite that, SaveAs another name, or Revert\./,
    'Run the command again.',
  ],
  [/Call Revert\(\) to load it anew\./, 'Run the command again.'],
  [
    /, as with SetEncoding\('utf-8'\)\./,
    ' and convert the file. If the encoding was guessed wrongly, give --encoding.',
  ],
  [/ The edits are still in the buffer\./, ''],
];

export function withAdviceForTheCommand(message: string): string {
  return ADVICE.reduce((text, [forCode, forTheCommand]) => text.replace(forCode, forTheCommand), message);
}
