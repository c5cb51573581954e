export const samples = {
  UpdateText: {
    args: (buffer) => {
      const end = buffer.GetOffset(0, 12);
      return [`new\n${buffer.GetText(0, end).replace('e', '😀')}`, 0, end];
    },
  },
};
