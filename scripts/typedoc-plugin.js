// Fits typedoc to buffers whose commands come from mapped types.
import { Converter, makeRecursiveVisitor, ReflectionKind } from 'typedoc';

export function load({ converter }) {
  converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => {
    // A plugin's type spells out its commands again, which the buffers' pages already show.
    const remove = makeRecursiveVisitor({
      reflection: ({ declaration }) => project.removeReflection(declaration),
    });
    for (const { type } of project.getReflectionsByKind(ReflectionKind.Variable)) {
      if (type?.name !== 'Plugin') continue;
      for (const argument of type.typeArguments.splice(0)) argument.visit(remove);
    }
    // A mapped command's comment is on its property, not on the signature that the mapping made.
    for (const member of project.getReflectionsByKind(ReflectionKind.Property)) {
      const [signature] = member.type?.declaration?.signatures ?? [];
      if (!signature || !member.comment || !/^[A-Z]/.test(member.name)) continue;
      [signature.comment, member.comment] = [member.comment, undefined];
    }
  });
}
