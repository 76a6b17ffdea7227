//! The simulated answers against what each machine is meant to decide, and bad recipes.

use super::{Family, GenerateError, Recipe};

fn on_input(family: Family, input: &str) -> Recipe {
    Recipe { input: Some(input.into()), ..Recipe::new(family, input.len()) }
}

#[test]
fn machines_decide_their_languages() {
    let accepts = |family, word: &str| {
        let text = on_input(family, word).generate().unwrap();
        text.lines().any(|line| line.starts_with("check accepts") && line.ends_with("reachable;"))
    };
    for word in (0..16).map(|number| format!("{number:04b}")) {
        assert_eq!(accepts(Family::Nondeterministic, &word), word.contains("11"), "{word}");
        assert_eq!(accepts(Family::LinearBounded, &word), word.starts_with('0'), "{word}");
        assert_eq!(accepts(Family::Alternating, &word), !word.contains("00"), "{word}");
    }
}

#[test]
fn bad_recipes_are_refused() {
    let error = |recipe: Recipe| recipe.generate().unwrap_err();
    assert!(matches!(error(Recipe::new(Family::Counter, 0)), GenerateError::Size { .. }));
    assert!(matches!(error(Recipe::new(Family::Alternating, 17)), GenerateError::Size { .. }));
    assert!(matches!(error(on_input(Family::Alternating, "012")), GenerateError::Input { .. }));
    assert_eq!(error(on_input(Family::Counter, "01")), GenerateError::NeedlessInput);
}
