//! The core's modules keep to the order that the manual gives, and no crate has a circle of imports.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use floorgen_tests::scratch::workspace;

/// The source of each file under `directory`, less its tests, by its path such as `math::real::decide`.
fn sources(directory: &Path, prefix: &str) -> BTreeMap<String, String> {
    let mut found = BTreeMap::new();
    for path in directory.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let name = format!("{prefix}{}", path.file_stem().unwrap().to_str().unwrap());
        if path.is_dir() {
            found.extend(sources(&path, &format!("{name}::")));
        } else {
            found.insert(
                name,
                fs::read_to_string(path).unwrap().split("#[cfg(test)]").next().unwrap().to_owned(),
            );
        }
    }
    found
}

fn core() -> BTreeMap<String, String> {
    sources(&workspace().join("floorgen-core/src"), "")
}

/// The paths that follow `start` in code, each name in braces by itself.
fn paths_after(start: &str, source: &str) -> Vec<String> {
    let code: String = source.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    let is_in_path = |c: char| c.is_alphanumeric() || matches!(c, '_' | ':');
    let expanded = |rest: &str| {
        let (stem, after) = rest.split_at(rest.find(|c| !is_in_path(c)).unwrap());
        let names = after.strip_prefix('{').map_or("", |names| names.split('}').next().unwrap());
        Vec::from_iter(names.split(',').map(|name| format!("{stem}{}", name.trim())))
    };
    code.split(start).skip(1).flat_map(expanded).collect()
}

/// The modules of the manual's table, in their order.
fn order() -> Vec<String> {
    let manual = fs::read_to_string(workspace().join("docs/architecture.md")).unwrap();
    let names = manual.lines().filter_map(|line| line.strip_prefix("| `")?.split('`').next());
    names
        .filter(|name| {
            *name == "support" || name.starts_with("math::") || name.starts_with("compiler::")
        })
        .map(str::to_owned)
        .collect()
}

#[test]
fn no_module_imports_from_a_later_one_or_through_the_root() {
    let order = order();
    let rank = |path: &str| order.iter().position(|module| path.starts_with(module.as_str()));
    for (file, source) in core()
        .iter()
        .filter(|(file, _)| !["lib", "math::mod", "compiler::mod"].contains(&file.as_str()))
    {
        let (own, half) = (
            rank(file).unwrap_or_else(|| panic!("the manual lacks {file}")),
            file.split("::").next().unwrap(),
        );
        let siblings = paths_after("super::", source)
            .into_iter()
            .filter(|_| file.matches("::").count() == 2 && file.ends_with("::mod"));
        for path in paths_after("crate::", source)
            .into_iter()
            .chain(siblings.map(|path| format!("{half}::{path}")))
        {
            assert!(rank(&path).is_some_and(|other| other <= own), "{file} imports {path}");
        }
    }
}

#[test]
fn the_verifier_uses_nothing_of_the_solver_and_the_printers_nothing_of_the_planner() {
    let solver = [
        "math::fraction",
        "math::lattice",
        "math::region",
        "compiler::range_analysis",
        "compiler::plan",
        "compiler::transform",
    ];
    for (stage, forbidden) in [("compiler::verify", &solver[..]), ("compiler::emit", &solver[3..])]
    {
        let files = Vec::from_iter(core().into_iter().filter(|(file, _)| file.starts_with(stage)));
        assert!(files.len() > 5);
        for (file, source) in files {
            assert!(
                stage == "compiler::emit" || !source.contains("debug_assert"),
                "{file} depends on the profile"
            );
            assert!(
                stage == "compiler::emit" || !source.contains("known_ranges"),
                "{file} takes the planner's ranges"
            );
            for path in paths_after("crate::", &source) {
                assert!(
                    !forbidden.iter().any(|module| path.starts_with(module)),
                    "{file} imports {path}"
                );
            }
        }
    }
}

#[test]
fn the_files_of_a_folder_import_each_other_in_no_circle() {
    for name in ["floorgen-core", "floorgen-const", "floorgen-macros", "floorgen-cli"] {
        let mut files = sources(&workspace().join(name).join("src"), "");
        let imports = |file: &str, source: &str| {
            let (start, folder) = match file.rsplit_once("::") {
                Some((folder, _)) => ("super::", format!("{folder}::")),
                None => ("crate::", String::new()),
            };
            Vec::from_iter(
                paths_after(start, source)
                    .iter()
                    .map(|path| format!("{folder}{}", path.split("::").next().unwrap())),
            )
        };
        while let Some(leaf) = files.iter().find(|(file, source)| {
            !imports(file, source).iter().any(|other| files.contains_key(other))
        }) {
            files.remove(&leaf.0.clone());
        }
        assert_eq!(Vec::from_iter(files.keys()), [""; 0], "in {name}");
    }
}
