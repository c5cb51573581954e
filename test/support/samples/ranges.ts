const end = (buffer) => buffer.GetLineText(0).length;

export const samples = {
  AddRange: { args: (buffer) => [0, end(buffer), { layer: 'found', style: 'match', grow: 'end' }] },
  SetRanges: { args: (buffer) => ['found', [{ from: 0, to: end(buffer), after: 'hint' }]] },
  GetRanges: { args: [{ layer: 'found', from: 0, to: 2 }] },
  ClearRanges: { args: ['found'] },
};
