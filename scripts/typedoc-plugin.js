// Fits typedoc to buffers whose commands come from mapped types.
import {
  Comment,
  Converter,
  makeRecursiveVisitor,
  ParameterReflection,
  ReflectionFlag,
  ReflectionKind,
} from 'typedoc';

/** A plugin's type spells out its commands again, which the buffers' pages already show. */
function shortenPluginTypes(project) {
  const remove = makeRecursiveVisitor({
    reflection: ({ declaration }) => project.removeReflection(declaration),
  });
  for (const { type } of project.getReflectionsByKind(ReflectionKind.Variable)) {
    if (type?.name === 'Plugin') for (const argument of type.typeArguments.splice(0)) argument.visit(remove);
  }
}

/** Shows `(...args: [size: number])` as `(size: number)`. */
function spreadArguments(project, signature) {
  const [rest] = signature.parameters ?? [];
  if (!rest?.flags.isRest || rest.type.type !== 'tuple' || !rest.type.elements.every(({ name }) => name))
    return;
  project.removeReflection(rest);
  signature.parameters = rest.type.elements.map(({ name, element, isOptional }) => {
    const parameter = new ParameterReflection(name, ReflectionKind.Parameter, signature);
    parameter.type = element;
    parameter.setFlag(ReflectionFlag.Optional, isOptional);
    project.registerReflection(parameter);
    return parameter;
  });
}

/** typedoc looks for the comment on the mapped type; it is on the function in the plugin. */
function copyComment(symbol, reflection) {
  const text = (symbol?.declarations ?? []).flatMap((declaration) => declaration.jsDoc ?? [])[0]?.comment;
  if (reflection.comment || typeof text !== 'string') return;
  const parts = text
    .split(/(`[^`]+`)/)
    .map((part, index) => ({ kind: index % 2 ? 'code' : 'text', text: part }));
  reflection.comment = new Comment(parts);
}

export function load({ converter }) {
  converter.on(Converter.EVENT_CREATE_SIGNATURE, (context, signature) => {
    copyComment(context.getSymbolFromReflection(signature.parent), signature);
  });
  converter.on(Converter.EVENT_CREATE_DECLARATION, (context, member) => {
    if (!member.kindOf(ReflectionKind.Property)) return;
    copyComment(context.getSymbolFromReflection(member), member);
    // A mapped type declares this key, so it has no place for a comment.
    if (member.name === '[dispose]') {
      member.comment ??= new Comment([{ kind: 'text', text: 'Closes it at the end of a `using` block.' }]);
    }
  });
  converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => {
    shortenPluginTypes(project);
    for (const signature of project.getReflectionsByKind(ReflectionKind.CallSignature))
      spreadArguments(project, signature);
  });
}
