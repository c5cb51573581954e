export const samples = {
  GetSyntaxContext: { args: [0, 'cursor'] },
  GetCommentTokens: { args: [] },
};
