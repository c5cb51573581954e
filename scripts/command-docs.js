import ts from 'typescript';

/** A program of the package's source, as tsconfig.json describes it. */
export function sourceProgram(options = {}) {
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: console.error };
  const config = ts.getParsedCommandLineOfConfigFile('tsconfig.json', options, host);
  return ts.createProgram(config.fileNames, config.options);
}

/** The doc comment of each function that a plugin puts on a buffer, by its name. */
export function commandComments(program) {
  const checker = program.getTypeChecker();
  const entry = checker.getSymbolAtLocation(program.getSourceFile('src/index.ts'));
  const comments = new Map();
  for (const name of ['createBuffer', 'openFile']) {
    const exported = checker.getExportsOfModule(entry).find((symbol) => symbol.name === name);
    const [signature] = exported ? checker.getTypeOfSymbol(exported).getCallSignatures() : [];
    for (const symbol of signature?.getReturnType().getProperties() ?? []) {
      const comment = symbol.declarations?.flatMap((declaration) => declaration.jsDoc ?? [])[0];
      if (comment) comments.set(symbol.name, comment.getText());
    }
  }
  return comments;
}
