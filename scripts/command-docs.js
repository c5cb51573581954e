import ts from 'typescript';

/** A program of the package's source, as tsconfig.json describes it. */
export function sourceProgram(options = {}) {
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: console.error };
  const config = ts.getParsedCommandLineOfConfigFile('tsconfig.json', options, host);
  return ts.createProgram(config.fileNames, config.options);
}

/** The members of a buffer that has every plugin of the package. */
export function bufferMembers(program) {
  const checker = program.getTypeChecker();
  const entry = checker.getSymbolAtLocation(program.getSourceFile('src/index.ts'));
  const openFile = checker.getExportsOfModule(entry).find((symbol) => symbol.name === 'openFile');
  return checker.getTypeOfSymbol(openFile).getCallSignatures()[0].getReturnType().getProperties();
}
