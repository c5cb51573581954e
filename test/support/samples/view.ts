export const samples = { GetFoldRange: { args: [0] } };
