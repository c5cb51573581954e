// Shows from a macro's syntax that it cannot leave anything in its context.
//
// All that outlives a run is the global object and the built-in objects. The rules here keep each of those
// from ever being a value of the macro: it may call `text.trim()` or `Math.max(1, 2)`, but not take `text.trim`
// or `Math`. So whatever it changes is its own. It also may assign only to variables that it declares.
// Any syntax that is not listed is refused, including `this`, classes, accessors and `async`.
import type * as Acorn from 'acorn';
import type { AnyNode, MemberExpression } from 'acorn';
import { loadPacked } from '../packed.js';
import {
  CALLABLE_GLOBALS,
  DATA_PROPERTIES,
  FRESH_GLOBALS,
  isHarmlessMethod,
  isNeverInherited,
} from './built-ins.js';

/** The variables that are surely declared at some place. */
type Scope = ReadonlySet<string>;
type Part = AnyNode | null | undefined;

/** Syntax that is harmless if its parts are, with the fields that hold those parts. */
const PARTS: Partial<Record<AnyNode['type'], string[]>> = {
  ArrayExpression: ['elements'],
  BinaryExpression: ['left', 'right'],
  BreakStatement: [],
  ChainExpression: ['expression'],
  ConditionalExpression: ['test', 'consequent', 'alternate'],
  ContinueStatement: [],
  DoWhileStatement: ['body', 'test'],
  EmptyStatement: [],
  ExpressionStatement: ['expression'],
  IfStatement: ['test', 'consequent', 'alternate'],
  Literal: [],
  LogicalExpression: ['left', 'right'],
  ObjectExpression: ['properties'],
  ReturnStatement: ['argument'],
  SequenceExpression: ['expressions'],
  SpreadElement: ['argument'],
  TemplateLiteral: ['expressions'],
  ThrowStatement: ['argument'],
  TryStatement: ['block', 'handler', 'finalizer'],
  VariableDeclaration: ['declarations'],
  WhileStatement: ['test', 'body'],
};

/**
 * Names that the macro may not declare. `args` must stay the plain object that it was given, `arguments` is
 * declared anew in each function, and the others can mean more to the engine than a variable.
 */
const SPECIAL_NAMES = ['args', 'arguments', 'eval', 'async', 'await', 'let', 'using', 'yield'];
/** The old comment marks of HTML, whose meaning depends on what stands before the code. */
const HTML_COMMENT = /<!--|-->/;

/** Whether the code surely leaves nothing behind, provided that `args` is a plain object. False if that cannot be shown. */
export function leavesNoTrace(code: string): boolean {
  try {
    const { parse } = loadPacked('acorn') as typeof Acorn;
    const program = parse(code, { ecmaVersion: 2022, allowReturnOutsideFunction: true });
    return !HTML_COMMENT.test(code) && isHarmless(program, new Set());
  } catch {
    // The code has a syntax error, or is nested too deep to check.
    return false;
  }
}

function namesIn(node: Part): string[] {
  switch (node?.type) {
    case 'Identifier':
      return SPECIAL_NAMES.includes(node.name) ? [] : [node.name];
    case 'ArrayPattern':
      return node.elements.flatMap(namesIn);
    case 'ObjectPattern':
      return node.properties.flatMap((each) => namesIn(each.type === 'Property' ? each.value : each));
    case 'AssignmentPattern':
      return namesIn(node.left);
    case 'RestElement':
      return namesIn(node.argument);
    default:
      return [];
  }
}

/** A `var` counts only inside its block. That errs on the safe side, as a use outside it is then refused. */
function declaredBy(node: Part): string[] {
  if (node?.type === 'FunctionDeclaration') return namesIn(node.id);
  return node?.type === 'VariableDeclaration' ? node.declarations.flatMap(({ id }) => namesIn(id)) : [];
}

const inside = (scope: Scope, names: string[]): Scope =>
  names.length > 0 ? new Set([...scope, ...names]) : scope;

const areHarmless = (nodes: readonly Part[], scope: Scope): boolean =>
  nodes.every((node) => isHarmless(node, scope));

function isHarmless(node: Part, scope: Scope): boolean {
  if (!node) return true;
  switch (node.type) {
    case 'Identifier':
      return scope.has(node.name) || FRESH_GLOBALS.has(node.name);
    case 'MemberExpression':
      if (isArgument(node)) return true;
      return isOwnProperty(node.property, node.computed, scope) && isHarmless(node.object, scope);
    case 'CallExpression':
    case 'NewExpression':
      return mayCall(node.callee, scope) && areHarmless(node.arguments, scope);
    case 'AssignmentExpression':
      return mayAssign(node.left, scope) && isHarmless(node.right, scope);
    case 'UpdateExpression':
      return mayAssign(node.argument, scope);
    case 'UnaryExpression':
      return node.operator !== 'delete' && isHarmless(node.argument, scope);
    case 'Property':
      return (
        node.kind === 'init' &&
        (!node.computed || isHarmless(node.key, scope)) &&
        isHarmless(node.value, scope)
      );
    case 'VariableDeclarator':
      return mayAssign(node.id, scope) && isHarmless(node.init, scope);
    case 'Program':
    case 'BlockStatement':
      return areHarmless(node.body, inside(scope, node.body.flatMap(declaredBy)));
    case 'ForStatement':
      return areHarmless(
        [node.init, node.test, node.update, node.body],
        inside(scope, declaredBy(node.init)),
      );
    case 'ForOfStatement':
    case 'ForInStatement': {
      const inner = inside(scope, declaredBy(node.left));
      const check = node.left.type === 'VariableDeclaration' ? isHarmless : mayAssign;
      return check(node.left, inner) && areHarmless([node.right, node.body], inner);
    }
    case 'CatchClause': {
      const inner = inside(scope, namesIn(node.param));
      return mayAssign(node.param, inner) && isHarmless(node.body, inner);
    }
    case 'ArrowFunctionExpression':
    case 'FunctionExpression':
    case 'FunctionDeclaration': {
      const inner = inside(scope, [node.id, ...node.params].flatMap(namesIn));
      const isPlain = !node.async && !node.generator;
      const declared = [node.id, ...node.params];
      return isPlain && declared.every((each) => mayAssign(each, inner)) && isHarmless(node.body, inner);
    }
    default: {
      const fields = node as unknown as Record<string, Part | Part[]>;
      return PARTS[node.type]?.every((field) => areHarmless([fields[field]].flat(), scope)) ?? false;
    }
  }
}

/** Whether a key surely names no built-in object. One that is computed must be a number by its form, as `n - 1` is. */
function isOwnProperty(key: AnyNode, isComputed: boolean, scope: Scope): boolean {
  if (!isComputed) return key.type === 'Identifier' && DATA_PROPERTIES.has(key.name);
  if (key.type === 'Literal') return typeof key.value === 'number';
  const isArithmetic = key.type === 'BinaryExpression' && ['-', '*', '/', '%', '|'].includes(key.operator);
  return isArithmetic && isHarmless(key, scope);
}

/** Whether it is `args.name`. */
function isArgument({ object, property, computed }: MemberExpression): boolean {
  const isOnArgs = object.type === 'Identifier' && object.name === 'args';
  return isOnArgs && !computed && property.type === 'Identifier' && isNeverInherited(property.name);
}

function mayCall(callee: AnyNode, scope: Scope): boolean {
  if (callee.type === 'Identifier' && CALLABLE_GLOBALS.has(callee.name)) return true;
  if (callee.type !== 'MemberExpression' || callee.computed) return isHarmless(callee, scope);
  return mayCallMethod(callee, scope);
}

function mayCallMethod({ object, property }: MemberExpression, scope: Scope): boolean {
  if (property.type !== 'Identifier') return false;
  const isListed = object.type === 'Identifier' && CALLABLE_GLOBALS.has(`${object.name}.${property.name}`);
  return isListed || (isHarmlessMethod(property.name) && isHarmless(object, scope));
}

function mayAssign(target: Part, scope: Scope): boolean {
  if (!target) return true;
  switch (target.type) {
    case 'Identifier':
      return scope.has(target.name);
    case 'MemberExpression':
      return isHarmless(target, scope);
    case 'ArrayPattern':
      return target.elements.every((each) => mayAssign(each, scope));
    case 'ObjectPattern':
      return target.properties.every((each) => mayAssign(each, scope));
    case 'Property':
      return isOwnProperty(target.key, target.computed, scope) && mayAssign(target.value, scope);
    case 'AssignmentPattern':
      return mayAssign(target.left, scope) && isHarmless(target.right, scope);
    case 'RestElement':
      return mayAssign(target.argument, scope);
    default:
      return false;
  }
}
