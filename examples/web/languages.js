// Highlighting rules by file name. Each style is a class in style.css.

const words = (list) => list.split(' ');
const call = /\b(?!(?:if|for|while|switch|catch|function|return)\b)[A-Za-z_]\w*(?=\()/;

const LANGUAGES = [
  {
    name: 'JavaScript',
    files: /\.(?:[cm]?[jt]sx?|json)$/i,
    rules: {
      lineComments: ['//'],
      blockComments: [['/*', '*/']],
      patterns: { call },
      strings: ['"', "'"],
      multilineStrings: ['`'],
      numbers: true,
      words: {
        keyword: words(
          'async await break case catch class const continue default else export extends finally for from function if import in interface let new of return switch throw try type typeof var while yield',
        ),
        constant: words('true false null undefined this'),
      },
      characters: { operator: '=+-*/%<>!&|?' },
    },
  },
  {
    name: 'HTML',
    files: /\.(?:html?|xml|svg)$/i,
    rules: {
      blockComments: [['<!--', '-->']],
      patterns: { keyword: /<\/?[\w!:-]+|\/?>/, call: /\b[\w-]+(?==)/ },
      strings: ['"'],
    },
  },
  {
    name: 'Log',
    files: /\.log$/i,
    rules: {
      patterns: { comment: /^[\d:.TZ-]+/ },
      numbers: true,
      words: { call: ['INFO'], constant: ['WARN'], keyword: ['ERROR'] },
    },
  },
];

export function languageOf(fileName) {
  return LANGUAGES.find(({ files }) => files.test(fileName)) ?? { name: 'Plain text', rules: undefined };
}
