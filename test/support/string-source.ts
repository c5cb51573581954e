/** A source over a string that counts the work asked of it. Every third chunk is not plain. */
export function stringSource(text, chunkLength) {
  const parts = text.match(new RegExp(`[^]{1,${chunkLength}}`, 'gu')) ?? [];
  const work = { counted: 0, read: 0 };
  const chunks = [];
  const chunkOf = (part, index) => {
    work.counted++;
    const read = () => (work.read++, part);
    return { length: part.length, breaks: part.split('\n').length - 1, read, isPlain: () => index % 3 !== 2 };
  };
  return {
    work,
    chunk: (index) => (index < parts.length ? (chunks[index] ??= chunkOf(parts[index], index)) : undefined),
  };
}
