export const samples = {
  GetSyntaxContext: { args: [0, 'cursor'] },
  GetCommentTokens: { args: [] },
  InsertSnippet: { args: ['${1:a😀}\n\t$1 $NAME$0', { variables: { NAME: 'b' }, indent: true }] },
  NextSnippetField: { args: [] },
  PreviousSnippetField: { args: [] },
  EndSnippet: { args: [] },
  GetSnippetField: { args: [] },
  ApplyCompletion: {
    args: [{ label: 'word($1)', insertTextFormat: 2 }, { replace: true }],
    allows: (bad, path) => bad === null && path === '0.insertTextFormat',
  },
};
