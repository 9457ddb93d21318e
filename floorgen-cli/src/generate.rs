//! `floorgen generate`.

use std::fs;
use std::path::Path;

use floorgen_core::codegen::Language;
use floorgen_core::frontend::Generated;

use crate::arguments::{Generate, Source};
use crate::{Answer, Failure, Outcome, warn};

/// The text of a file in UTF-8, or in the UTF-16 that some Windows programs save.
fn read(path: &Path) -> Result<String, Failure> {
    let bytes = fs::read(path)
        .map_err(|cause| Failure::bad_input(format!("cannot read {}: {cause}", path.display())))?;
    let from_bytes = match bytes[..] {
        [0xFF, 0xFE, ..] => u16::from_le_bytes,
        [0xFE, 0xFF, ..] => u16::from_be_bytes,
        _ => {
            return String::from_utf8(bytes).map_err(|error| {
                let line = error.as_bytes()[..error.utf8_error().valid_up_to()]
                    .split(|byte| *byte == b'\n')
                    .count();
                Failure::bad_input(format!(
                    "{}:{line}: this is not UTF-8; save the file as that",
                    path.display()
                ))
            });
        }
    };
    Ok(String::from_utf16_lossy(
        &bytes.chunks_exact(2).map(|pair| from_bytes([pair[0], pair[1]])).collect::<Vec<_>>(),
    ))
}

pub fn generate(arguments: &Generate) -> Outcome {
    let Generate { definitions, out, format, target } = arguments;
    let extension = out.as_ref().and_then(|out| out.extension()?.to_str());
    let language = match (format, extension) {
        (Some(Source::C), _) | (None, Some("c")) => Language::C,
        (Some(Source::CHeader), _) | (None, Some("h" | "hpp")) => Language::CHeader,
        _ => Language::Rust,
    };
    let text = read(definitions)?;
    if out.as_ref().is_some_and(|out| {
        fs::canonicalize(out)
            .is_ok_and(|out| fs::canonicalize(definitions).is_ok_and(|own| own == out))
    }) {
        return Err(Failure::bad_input(
            "--out names the file of definitions itself; name another".to_owned(),
        ));
    }
    let generated = Generated::from_definitions(
        &definitions.display().to_string(),
        &text,
        language,
        target.as_deref(),
    )?;
    warn(&generated.warnings);
    let Some(out) = out else { return Ok(Answer::yes(generated.text)) };
    generated.write(out)?;
    Ok(Answer::yes(String::new()))
}
