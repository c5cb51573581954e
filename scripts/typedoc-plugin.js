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

export function load({ converter }) {
  // typedoc looks for the comment on the mapped type; it is on the function in the plugin.
  converter.on(Converter.EVENT_CREATE_SIGNATURE, (context, signature) => {
    const declarations = context.getSymbolFromReflection(signature.parent)?.declarations ?? [];
    const text = declarations.flatMap((declaration) => declaration.jsDoc ?? [])[0]?.comment;
    if (!signature.comment && typeof text === 'string') {
      signature.comment = new Comment([{ kind: 'text', text }]);
    }
  });
  converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => {
    shortenPluginTypes(project);
    for (const signature of project.getReflectionsByKind(ReflectionKind.CallSignature))
      spreadArguments(project, signature);
  });
}
