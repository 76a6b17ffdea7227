//! `import` and `export`, as reads and writes of namespace objects.

use oxc_ast::ast::{
    self, ExportDefaultDeclarationKind, ImportDeclarationSpecifier, ModuleDeclaration,
};

use super::*;

impl Lowerer<'_> {
    fn import(&mut self, specifier: &ast::StringLiteral) -> Operand {
        self.offset = specifier.span.start;
        let specifier = self.intern(&specifier.value);
        self.imports.push(specifier);
        self.intrinsic(Intrinsic::Import, [Operand::String(specifier)])
    }

    fn export(&mut self, name: &str, value: Operand) {
        let key = self.name(name);
        self.intrinsic(Intrinsic::Define, [Operand::Exports, key, value]);
    }

    fn export_symbol(&mut self, name: &ast::BindingIdentifier) {
        let value = self.read_symbol(name.symbol_id());
        self.export(&name.name, value);
    }

    /// Lowers the part of a declaration that holds before the module's statements run.
    pub(super) fn hoist_module_declaration(&mut self, declaration: &ModuleDeclaration) {
        match declaration {
            ModuleDeclaration::ImportDeclaration(it) => {
                let namespace = self.import(&it.source);
                for specifier in it.specifiers.iter().flatten() {
                    let value = match specifier {
                        ImportDeclarationSpecifier::ImportSpecifier(named) => {
                            self.load_named(namespace, &named.imported.name())
                        }
                        ImportDeclarationSpecifier::ImportDefaultSpecifier(_) => {
                            self.load_named(namespace, "default")
                        }
                        ImportDeclarationSpecifier::ImportNamespaceSpecifier(_) => namespace,
                    };
                    self.write_symbol(specifier.local().symbol_id(), value);
                }
            }
            ModuleDeclaration::ExportAllDeclaration(it) => {
                let namespace = self.import(&it.source);
                if let Some(name) = &it.exported {
                    self.export(&name.name(), namespace);
                } else {
                    self.intrinsic(Intrinsic::Spread, [Operand::Exports, namespace]);
                }
            }
            ModuleDeclaration::ExportFromDeclaration(it) => {
                let namespace = self.import(&it.source);
                for specifier in &it.specifiers {
                    let value = self.load_named(namespace, &specifier.local.name());
                    self.export(&specifier.exported.name(), value);
                }
            }
            ModuleDeclaration::ExportNamedDeclaration(it) => {
                for specifier in &it.specifiers {
                    if let ast::ModuleExportName::IdentifierReference(local) = &specifier.local {
                        let value = self.read_name(local);
                        self.export(&specifier.exported.name(), value);
                    }
                }
            }
            ModuleDeclaration::ExportDeclaration(it) => self.export_declared(&it.declaration),
            ModuleDeclaration::ExportDefaultDeclaration(it) => {
                if let ExportDefaultDeclarationKind::FunctionDeclaration(function) = &it.declaration
                {
                    let value = self.function_declaration(function);
                    self.export("default", value);
                }
            }
            _ => {}
        }
    }

    fn export_declared(&mut self, declaration: &ast::Declaration) {
        if let ast::Declaration::FunctionDeclaration(function) = declaration {
            self.function_declaration(function);
        }
        if let ast::Declaration::VariableDeclaration(variables) = declaration {
            let names =
                variables.declarations.iter().flat_map(|it| it.id.get_binding_identifiers());
            names.for_each(|name| self.export_symbol(name));
        }
        declaration.id().into_iter().for_each(|name| self.export_symbol(name));
    }

    pub(super) fn module_declaration(&mut self, declaration: &ModuleDeclaration) {
        match declaration {
            ModuleDeclaration::ExportDeclaration(it) => self.declaration(&it.declaration),
            ModuleDeclaration::ExportDefaultDeclaration(it) => {
                let value = match &it.declaration {
                    ExportDefaultDeclarationKind::ClassDeclaration(class) => {
                        Some(self.class(class))
                    }
                    other => other.as_expression().map(|value| self.expression(value)),
                };
                value.into_iter().for_each(|value| self.export("default", value));
            }
            _ => {}
        }
    }
}
