import { rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import ts from 'typescript';

/**
 * Cuts declaration files down to what the entries reach. The rest names Node's types, which would
 * make every user install them.
 */
export function pruneTypes(paths, entries) {
  const program = ts.createProgram(paths, { module: ts.ModuleKind.NodeNext, noLib: true, types: [] });
  const checker = program.getTypeChecker();
  const files = new Set(paths.map((path) => program.getSourceFile(path)));
  const targetOf = (symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const statementOf = (node) => ts.findAncestor(node, ({ parent }) => parent && ts.isSourceFile(parent));

  // Statements, and the specifiers of imports. The loop below also visits what it adds.
  const kept = new Set(entries.flatMap((path) => program.getSourceFile(resolve(path)).statements));
  // What an entry hands on with `export *` is named in none of its own statements.
  for (const path of entries) {
    const entry = checker.getSymbolAtLocation(program.getSourceFile(resolve(path)));
    for (const symbol of entry ? checker.getExportsOfModule(entry) : [])
      for (const declaration of targetOf(symbol).declarations ?? [])
        if (files.has(declaration.getSourceFile())) kept.add(statementOf(declaration));
  }
  function keepNamesIn(node) {
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    for (const declaration of symbol
      ? [symbol, targetOf(symbol)].flatMap((each) => each.declarations ?? [])
      : []) {
      if (!files.has(declaration.getSourceFile()) || ts.isExportSpecifier(declaration)) continue;
      kept.add(ts.isImportSpecifier(declaration) ? declaration : statementOf(declaration));
    }
    ts.forEachChild(node, keepNamesIn);
  }
  for (const node of kept) if (node) keepNamesIn(node);

  const isKept = (symbol) => targetOf(symbol).declarations?.some((each) => kept.has(statementOf(each)));
  function remainderOf(statement) {
    const text = statement.getFullText();
    if (kept.has(statement)) return text;
    const list = statement.importClause?.namedBindings ?? statement.exportClause;
    if (!list?.elements) {
      const module =
        ts.isExportDeclaration(statement) && checker.getSymbolAtLocation(statement.moduleSpecifier);
      return module && checker.getExportsOfModule(module).some(isKept) ? text : '';
    }
    const wanted = (each) => kept.has(each) || isKept(checker.getSymbolAtLocation(each.name));
    const names = list.elements.filter(wanted).map((each) => each.getText());
    return names.length > 0 ? text.replace(list.getText(), `{ ${names.join(', ')} }`) : '';
  }

  for (const file of files) {
    const text = file.statements.map(remainderOf).join('');
    if (text) writeFileSync(file.fileName, `${text.trimStart()}\nexport {};\n`);
    else rmSync(file.fileName);
  }
}
