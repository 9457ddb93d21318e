//! Puts functions into a file, and the file in its place.

use std::path::Path;
use std::{fs, process};

use crate::support::error::{Error, ErrorKind, Result};

/// What a file of functions is written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// Rust.
    #[default]
    Rust,
    /// C99 functions with external linkage.
    C,
    /// A header for C99 and C++, with `static inline` functions.
    CHeader,
}

/// A function with its documentation, as it stands in a file.
pub(super) struct Definition {
    pub name: String,
    pub text: String,
    /// Whether it needs C's `bool`.
    pub uses_bool: bool,
}

impl Language {
    /// The file of these functions.
    pub(super) fn file(self, functions: &[Definition]) -> String {
        let definitions =
            functions.iter().map(|function| function.text.as_str()).collect::<Vec<_>>().join("\n");
        let has_bool = functions.iter().any(|function| function.uses_bool);
        let includes = format!(
            "{}#include <stdint.h>\n",
            if has_bool { "#include <stdbool.h>\n" } else { "" }
        );
        match self {
            Self::Rust => definitions,
            Self::C => format!("{includes}\n{definitions}"),
            Self::CHeader => {
                // Two headers with one first function could not be used together anyway.
                let guard = format!(
                    "FLOORGEN_{}_H",
                    functions.first().map_or("EMPTY", |first| &first.name)
                );
                format!(
                    "#ifndef {guard}\n#define {guard}\n\n#include <assert.h>\n{includes}\n{definitions}\n#endif\n"
                )
            }
        }
    }
}

/// Replaces the file in one step, so that it is never half written.
pub(super) fn replace(path: &Path, text: &str) -> Result<()> {
    let draft = path.with_extension(format!("{}.tmp", process::id()));
    fs::write(&draft, text).and_then(|()| fs::rename(&draft, path)).map_err(|cause| {
        let _ = fs::remove_file(&draft);
        Error::new(ErrorKind::Io, format!("cannot write {}: {cause}", path.display()))
    })
}
