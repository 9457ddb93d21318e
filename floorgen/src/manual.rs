//! The manual. It exists only in the documentation.

/// Markdown follows the first definition of a link, so these replace the pages' own file names.
macro_rules! pages {
    ($($page:ident $file:literal)*) => {$(
        #[doc = "[build-script]: crate::manual::build_script"]
        #[doc = "[command-line]: crate::manual::command_line"]
        #[doc = "[curves]: crate::manual::curves"]
        #[doc = "[formulas]: crate::manual::formulas"]
        #[doc = "[judging]: crate::manual::judging"]
        #[doc = "[library]: crate::manual::library"]
        #[doc = "[macros]: crate::manual::macros"]
        #[doc = "[performance]: crate::manual::performance"]
        #[doc = "[proof]: crate::manual::proof"]
        #[doc = "[recipes]: crate::manual::recipes"]
        #[doc = include_str!(concat!(env!("OUT_DIR"), "/region.md"))]
        #[doc = ""]
        #[doc = include_str!(concat!("../docs/", $file))]
        pub mod $page {}
    )*};
}

pages! {
    architecture "architecture.md"
    build_script "build-script.md"
    choosing "choosing.md"
    command_line "command-line.md"
    curves "curves.md"
    formulas "formulas.md"
    judging "judging.md"
    library "library.md"
    macros "macros.md"
    performance "performance.md"
    proof "proof.md"
    recipes "recipes.md"
    tutorial "tutorial.md"
    web_page "web-page.md"
}
