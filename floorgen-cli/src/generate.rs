//! `floorgen generate`.

use std::fs;
use std::io::{self, Read};
use std::path::Path;

use clap::ValueEnum;
use floorgen_core::codegen::Language;
use floorgen_core::frontend::replace_file;

use crate::arguments::{Generate, Source};
use crate::definitions::Generation;
use crate::{Answer, Failure, Outcome};

/// The name that stands for standard input or output.
const STANDARD: &str = "-";

/// The text of a file in UTF-8, or in the UTF-16 that some Windows programs save.
fn read(path: &Path, name: &str) -> Result<String, Failure> {
    let mut bytes = Vec::new();
    let outcome = if path == Path::new(STANDARD) {
        io::stdin().read_to_end(&mut bytes)
    } else {
        fs::File::open(path).and_then(|mut file| file.read_to_end(&mut bytes))
    };
    outcome.map_err(|cause| Failure::bad_input(format!("cannot read {name}: {cause}")))?;
    let from_bytes = match bytes[..] {
        [0xFF, 0xFE, ..] | [1..=0xFF, 0, ..] => u16::from_le_bytes,
        [0xFE, 0xFF, ..] | [0, 1..=0xFF, ..] => u16::from_be_bytes,
        _ => {
            return String::from_utf8(bytes).map_err(|error| {
                let line = error.as_bytes()[..error.utf8_error().valid_up_to()]
                    .split(|byte| *byte == b'\n')
                    .count();
                Failure::bad_input(format!(
                    "{name}:{line}: this is not UTF-8; save the file as that"
                ))
            });
        }
    };
    let units: Vec<_> = bytes.chunks_exact(2).map(|pair| from_bytes([pair[0], pair[1]])).collect();
    Ok(String::from_utf16_lossy(&units))
}

/// The language that a file's extension stands for.
fn source_of(path: &Path) -> Option<Source> {
    Some(match path.extension()?.to_str()?.to_lowercase().as_str() {
        "rs" => Source::Rust,
        "c" | "cc" | "cpp" | "cxx" | "c++" | "ino" => Source::C,
        "h" | "hh" | "hpp" | "hxx" | "h++" | "inl" => Source::CHeader,
        "smt2" => Source::Smt2,
        _ => return None,
    })
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// A word as a shell takes it.
fn quoted(word: &str) -> String {
    let is_plain = word.chars().all(|c| c.is_ascii_alphanumeric() || "_-.=+/".contains(c));
    if is_plain { word.to_owned() } else { format!("'{}'", word.replace('\'', r#"'"'"'"#)) }
}

impl Generate {
    fn output_file(&self) -> Option<&Path> {
        self.out.as_deref().filter(|out| *out != Path::new(STANDARD))
    }

    /// The command, with files by their names alone, so that the output is the same in every folder.
    fn command(&self, source: Source) -> String {
        let mut words =
            vec!["floorgen".to_owned(), "generate".to_owned(), file_name(&self.definitions)];
        let mut option = |flag: &str, value: String| words.extend([flag.to_owned(), value]);
        self.target.iter().for_each(|target| option("--target", target.clone()));
        self.defines.iter().for_each(|(name, value)| option("-D", format!("{name}={value}")));
        if self.output_file().and_then(source_of).unwrap_or(Source::Rust) != source {
            source
                .to_possible_value()
                .iter()
                .for_each(|format| option("--format", format.get_name().to_owned()));
        }
        self.output_file().iter().for_each(|out| option("--out", file_name(out)));
        words.iter().map(|word| quoted(word)).collect::<Vec<_>>().join(" ")
    }
}

pub fn generate(arguments: &Generate, warnings: &mut Vec<String>) -> Outcome {
    let Generate { definitions, format, target, defines, .. } = arguments;
    let out = arguments.output_file();
    let source = format.or(out.and_then(source_of)).unwrap_or_else(|| {
        let unknown = out.map(|out| {
            format!(
                "{} does not show a language, so it gets Rust; choose one with --format",
                out.display()
            )
        });
        warnings.extend(unknown);
        Source::Rust
    });
    let (name, title) = if definitions == Path::new(STANDARD) {
        ("<stdin>".to_owned(), "standard input".to_owned())
    } else {
        (definitions.display().to_string(), file_name(definitions))
    };
    let text = read(definitions, &name)?;
    let place = |path: &Path| fs::canonicalize(path).ok();
    if out.and_then(place).is_some_and(|out| place(definitions) == Some(out)) {
        return Err(Failure::bad_input(
            "--out names the file of definitions itself; name another".to_owned(),
        ));
    }
    let command = arguments.command(source);
    let language = match source {
        Source::Rust => Language::Rust,
        Source::C => Language::C,
        Source::CHeader => Language::CHeader,
        Source::Smt2 => Language::Smt2,
    };
    let generation = Generation { name: &name, language, target: target.as_deref(), defines };
    let code = generation.run(&text, warnings)?.text(&title, &command);
    match out {
        None if arguments.check => {
            Err(Failure::bad_input("--check compares with a file; name it with --out".to_owned()))
        }
        None => Ok(Answer::yes(code)),
        Some(out) if arguments.check => compare(out, &code),
        Some(out) => Ok(replace_file(out, &code).map(|()| Answer::yes(String::new()))?),
    }
}

/// The command that a generated file says it was made by.
fn command_in(text: &str) -> Option<&str> {
    text.lines().find_map(|line| Some(&line[line.find("floorgen generate ")?..]))
}

/// Version control may have changed the ends of lines, so those do not count.
fn compare(out: &Path, text: &str) -> Outcome {
    const WRITE: &str = "run the same command without --check";
    let state = match fs::read(out).map(|old| String::from_utf8_lossy(&old).replace("\r\n", "\n")) {
        Ok(old) if old == text => return Ok(Answer::yes(String::new())),
        Ok(old) => match command_in(&old).filter(|other| Some(*other) != command_in(text)) {
            Some(other) => format!(
                "was made by `{other}`; check it with those options, or to change them, {WRITE}"
            ),
            None => format!("is not what these definitions give; {WRITE}"),
        },
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => format!("does not exist; {WRITE}"),
        Err(cause) => {
            return Err(Failure::bad_input(format!("cannot read {}: {cause}", out.display())));
        }
    };
    Err(Failure::no(format!("{} {state}", out.display())))
}
