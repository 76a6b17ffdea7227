//! Recognising jQuery itself, whose calls are modelled and whose source is not analysed.

use oxc_ast::ast::{
    AssignmentExpression, AssignmentTarget, Expression, FunctionBody, IdentifierReference,
    ObjectExpression, ObjectPropertyKind,
};
use oxc_ast_visit::{Visit, walk};

/// Whether the URL names a build of jQuery, as `jquery-3.7.1.slim.min.js` and `jquery@3` do.
pub fn is_jquery_url(url: &str) -> bool {
    let path = url.split(['?', '#']).next().unwrap_or_default().to_ascii_lowercase();
    let path = path.trim_end_matches("/+esm").trim_end_matches('/');
    let Some(rest) = path.rsplit('/').next().and_then(|file| file.strip_prefix("jquery")) else {
        return false;
    };
    rest.split(['.', '-', '@', '_', '^', '~']).all(|part| {
        let version = part.trim_start_matches('v');
        matches!(part, "min" | "slim" | "module" | "latest" | "git" | "pack" | "js" | "x")
            || version.bytes().all(|byte| byte.is_ascii_digit())
    })
}

/// Whether this is the literal that every version assigns to `jQuery.fn`.
pub fn is_jquery_prototype(object: &ObjectExpression) -> bool {
    let has = |name: &str| {
        object.properties.iter().any(|property| {
            matches!(property, ObjectPropertyKind::ObjectProperty(property)
                if property.key.is_specific_static_name(name))
        })
    };
    object.properties.len() > 8 && ["jquery", "pushStack", "each"].into_iter().all(has)
}

/// Whether a function around the prototype is the whole library, not just its core.
pub fn is_whole_library(source: &str) -> bool {
    ["noConflict", "wrapAll", "addClass", "closest"].iter().all(|name| source.contains(name))
}

/// The variables `m` of each `m.exports = …` in the library, by which a bundle may receive it.
pub fn module_variables<'s, 'a>(body: &'s FunctionBody<'a>) -> Vec<&'s IdentifierReference<'a>> {
    struct Finder<'a>(Vec<&'a IdentifierReference<'a>>);

    impl<'a> Visit<'a> for Finder<'a> {
        fn visit_assignment_expression(&mut self, it: &AssignmentExpression<'a>) {
            if let AssignmentTarget::StaticMemberExpression(member) = &it.left
                && member.property.name == "exports"
                && let Expression::Identifier(module) = &member.object
            {
                self.0.push(self.alloc(&**module));
            }
            walk::walk_assignment_expression(self, it);
        }

        fn visit_function_body(&mut self, _: &FunctionBody<'a>) {}
    }

    let mut finder = Finder(Vec::new());
    finder.visit_statements(&body.statements);
    finder.0
}

#[cfg(test)]
mod tests {
    use super::is_jquery_url;

    #[test]
    fn builds_of_jquery_are_told_from_its_plugins() {
        for url in ["/jquery-3.7.1.slim.min.js?v=2", "//a.test/npm/jquery@4", "1.12.4/jquery.js"] {
            assert!(is_jquery_url(url), "{url}");
        }
        for url in ["jquery-ui.min.js", "jquery.easing.1.3.js", "jquery/app.js", "jqueryx2.js"] {
            assert!(!is_jquery_url(url), "{url}");
        }
    }
}
