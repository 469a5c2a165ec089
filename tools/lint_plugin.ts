/** The project's own rule for `deno lint`. `deno lint --fix` applies it. */
const plugin: Deno.lint.Plugin = {
  name: "quasilocal",
  rules: {
    "one-declaration": {
      create: (context) => ({
        VariableDeclaration(node): void {
          const { declarations, kind, parent } = node;
          if (declarations.length < 2 || (parent.type === "ForStatement" && parent.init === node)) {
            return;
          }
          const prefix = parent.type === "ExportNamedDeclaration" ? `export ${kind}` : kind;
          context.report({
            node,
            message: "Declare one name to a statement",
            fix: (fixer) =>
              declarations.slice(1).map(({ range: [start] }, k) => {
                const end = declarations[k].range[1];
                const between = context.sourceCode.text.slice(end, start).replace(",", ";");
                return fixer.replaceTextRange([end, start], `${between}${prefix} `);
              }),
          });
        },
      }),
    },
  },
};

export default plugin;
