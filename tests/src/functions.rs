//! Whole functions as source: under `#[exact]`, with named constants, and for the builder.

use floorgen::codegen::Function;
use floorgen::{InputRange, IntType};

use crate::cases::Row;

#[derive(Clone, Debug)]
pub struct Whole {
    pub name: String,
    pub inputs: Vec<(String, IntType, InputRange)>,
    pub returns: String,
    pub body: String,
    /// Options with their values, such as `table` and `a`.
    pub options: Vec<(String, String)>,
}

/// The text with a constant in the place of each integer, and the declarations that it needs.
fn with_named_integers(text: &str, declarations: &mut Vec<String>) -> String {
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_' || c == '.';
    let spaced = text.replace("..=", " ~ ");
    let mut is_exponent = false;
    let named = spaced.split_inclusive(|c| !is_in_word(c)).map(|piece| {
        // The exponent of an input must be known.
        if std::mem::replace(&mut is_exponent, piece == "^") {
            return piece.to_owned();
        }
        let (word, mark) = piece.split_at(piece.trim_end_matches(|c| !is_in_word(c)).len());
        let Ok(value) = word.replace('_', "").parse::<u128>() else { return piece.to_owned() };
        declarations.push(format!("const K{value}: u128 = {value};"));
        format!("K{value}{mark}")
    });
    named.collect::<String>().replace(" ~ ", "..=")
}

impl Whole {
    pub fn of_row(row: &Row) -> Self {
        let inputs =
            row["inputs"].split(", ").zip(row["ranges"].split(", ")).map(|(input, range)| {
                let (name, ty) = input.split_once(": ").unwrap();
                (
                    name.to_owned(),
                    ty.parse().unwrap(),
                    range.split_once(" in ").unwrap().1.parse().unwrap(),
                )
            });
        Self {
            name: row["name"].into(),
            inputs: inputs.collect(),
            returns: row["output"].into(),
            body: row["body"].into(),
            options: row["ranges"]
                .split(", ")
                .filter_map(|part| part.split_once(" = "))
                .map(|(name, value)| (name.into(), value.into()))
                .collect(),
        }
    }

    /// Each input in the given form, with commas between.
    pub fn each(&self, form: impl Fn(&str, IntType, &InputRange) -> String) -> String {
        Vec::from_iter(self.inputs.iter().map(|(name, ty, range)| form(name, *ty, range)))
            .join(", ")
    }

    pub fn declarations(&self) -> String {
        self.each(|name, ty, range| {
            if ty == IntType::Bool {
                format!("{name}: bool")
            } else {
                format!("{name}: {ty} in {range}")
            }
        })
    }

    pub fn signature(&self) -> String {
        format!("({}) -> {}", self.each(|name, ty, _| format!("{name}: {ty}")), self.returns)
    }

    pub fn function(&self, name: &str) -> Function {
        self.untyped(name).returns(&self.returns)
    }

    /// The function with its return type left to floorgen.
    pub fn untyped(&self, name: &str) -> Function {
        let with_option = |function: Function, (option, value): &(String, String)| {
            if option == "table" { function.table(value) } else { function.within(value) }
        };
        self.options.iter().fold(Function::new(name, &self.body, self.declarations()), with_option)
    }

    fn ranges(&self) -> String {
        self.each(|name, _, range| format!("{name} in {range}"))
    }

    /// A function `literal`.
    pub fn literal(&self) -> String {
        format!(
            "#[floorgen::exact({}{})] pub const fn literal{} {{ {} }}\n",
            self.ranges(),
            self.options
                .iter()
                .map(|(name, value)| format!(", {name} = {value}"))
                .collect::<Vec<_>>()
                .concat(),
            self.signature(),
            self.body
        )
    }

    /// A function `named`, if the ranges are within the limits of named constants.
    pub fn named(&self) -> Option<String> {
        let mut constants = Vec::new();
        let [ranges, body] =
            [&self.ranges(), &self.body].map(|text| with_named_integers(text, &mut constants));
        constants.sort();
        constants.dedup();
        let is_short =
            self.inputs.iter().all(|(_, _, range)| (range.last() - range.first()).bits() <= 64);
        (is_short && self.options.is_empty()).then(|| {
            format!(
                "{}\n#[floorgen::exact({ranges})] pub const fn named{} {{ {body} }}\n",
                constants.concat(),
                self.signature()
            )
        })
    }

    /// A function `in_c`, which calls the C function `c_NAME`.
    pub fn through_c(&self) -> String {
        let inner = self.returns.strip_prefix("Option<").map(|rest| &rest[..rest.len() - 1]);
        let (ty, name) = (inner.unwrap_or(&self.returns), &self.name);
        let pointers: Vec<(String, String)> = match ty.strip_prefix('(') {
            Some(parts) => parts
                .trim_end_matches([',', ')'])
                .split(", ")
                .enumerate()
                .map(|(place, ty)| (format!("out.{place}"), ty.to_owned()))
                .collect(),
            None if inner.is_some() || ty.starts_with('[') => {
                vec![("out".to_owned(), ty.to_owned())]
            }
            None => Vec::new(),
        };
        let declared =
            pointers.iter().map(|(_, ty)| format!(", _: *mut {ty}")).collect::<Vec<_>>().concat();
        let passed = pointers
            .iter()
            .map(|(place, _)| format!(", &raw mut {place}"))
            .collect::<Vec<_>>()
            .concat();
        let (returned, finish) = match inner {
            Some(_) => ("bool", "answer.then_some(out)"),
            None if pointers.is_empty() => (ty, "answer"),
            None => ("()", "out"),
        };
        format!(
            "unsafe extern \"C\" {{ fn c_{name}({}{declared}) -> {returned}; }}
             pub fn in_c{} {{ let mut out = <{ty}>::default(); let answer = unsafe {{ c_{name}({}{passed}) }}; {finish} }}\n",
            self.each(|_, ty, _| format!("_: {ty}")), self.signature(), self.each(|name, _, _| name.to_owned())
        )
    }
}
