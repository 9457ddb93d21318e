//! A random function with its exact values, and its code for one processor.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

use floorgen::{BigInt, ErrorKind, IntType};
use floorgen_core::frontend::{Processor, fallbacks_in};
use floorgen_tests::random_functions::{Dice, Random};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    Single,
    Tuple,
    Array,
}

/// A return type.
pub struct Returns {
    pub parts: Vec<IntType>,
    pub layout: Layout,
    pub is_optional: bool,
}

/// The results, or `None` from a function that returns an `Option`.
pub type Answer = Option<Vec<BigInt>>;

impl Returns {
    /// Reads a type that floorgen has chosen, which is never an `Option`.
    fn parse(text: &str) -> Self {
        let inner = text.trim_matches(['(', ')', '[', ']']);
        let (layout, parts) = match inner.split_once("; ") {
            Some((ty, count)) => (Layout::Array, vec![ty; count.parse().unwrap()]),
            None if inner == text => (Layout::Single, vec![text]),
            None => (Layout::Tuple, inner.split(", ").collect()),
        };
        let parts = parts.iter().map(|ty| ty.parse().unwrap()).collect();
        Self { parts, layout, is_optional: false }
    }

    /// An `Option` of the same layout, with `ty` for each integer.
    fn into_optional(self, ty: IntType) -> Self {
        let parts = self.parts.iter().map(|part| if *part == IntType::Bool { *part } else { ty });
        Self { parts: parts.collect(), is_optional: true, ..self }
    }

    fn answer(&self, results: Vec<BigInt>) -> Answer {
        let fits = self.parts.iter().zip(&results).all(|(ty, result)| ty.word(64).holds(result));
        (fits || !self.is_optional).then_some(results)
    }

    pub fn decode(&self, bytes: &[u8]) -> Answer {
        let mut words = bytes.chunks(8).map(|word| u64::from_le_bytes(word.try_into().unwrap()));
        let value = |(ty, word): (&IntType, u64)| {
            if ty.word(64).is_signed() { BigInt::from(word as i64) } else { word.into() }
        };
        (words.next() != Some(0)).then(|| self.parts.iter().zip(words).map(value).collect())
    }
}

impl fmt::Display for Returns {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let parts = Vec::from_iter(self.parts.iter().map(ToString::to_string));
        let inner = match self.layout {
            Layout::Single => parts.concat(),
            Layout::Tuple => format!("({})", parts.join(", ")),
            Layout::Array => format!("[{}; {}]", parts[0], parts.len()),
        };
        if self.is_optional { write!(out, "Option<{inner}>") } else { out.write_str(&inner) }
    }
}

pub struct Point {
    pub inputs: Vec<BigInt>,
    /// `None` where the value is unspecified, and only undefined behaviour is a fault.
    pub exact: Option<Answer>,
}

pub struct Case {
    pub seed: u64,
    pub random: Random,
    pub returns: Returns,
    pub points: Vec<Point>,
}

impl Case {
    /// `None` if a step of the function is beyond the limit of 128 bits.
    pub fn new(seed: u64) -> Option<Self> {
        use IntType::{I8, I16, I32, I64, U8, U16, U32, U64};

        let mut random = Random::portable(seed);
        let mut returns = match random.whole.untyped("f").solve() {
            Ok(solution) => Returns::parse(&solution.returns()),
            Err(error) if error.message().contains("128 bits") => return None,
            Err(error) => panic!("seed {seed}: {:?}: {error}", random.whole),
        };
        let bits = returns.parts.iter().map(|ty| ty.word(64).bits()).max().unwrap();
        if bits > 64 || seed % 5 == 0 {
            // With a much narrower type, nearly every answer would be `None`.
            let mut types = vec![U8, I8, U16, I16, U32, I32, U64, I64];
            types.retain(|ty| [bits / 2, bits].contains(&ty.word(64).bits()));
            returns = returns.into_optional(Dice(seed).pick(&types));
        }
        random.whole.returns = returns.to_string();

        let mut inputs = random.all_inputs(64).unwrap_or_else(|| random.points(64));
        inputs.extend(random.points_outside(16));
        let point = |inputs: Vec<BigInt>| {
            let exact = if random.is_in_range(&inputs) {
                Some(returns.answer(random.at(&inputs)))
            } else {
                returns.is_optional.then_some(None)
            };
            Point { inputs, exact }
        };
        let points = inputs.into_iter().map(point).collect();
        Some(Self { seed, random, returns, points })
    }

    pub fn input_types(&self) -> impl Iterator<Item = IntType> {
        self.random.whole.inputs.iter().map(|(_, ty, _)| *ty)
    }

    pub fn describe(&self, processor: Processor) -> String {
        let whole = &self.random.whole;
        let options = whole.options.iter().map(|(name, value)| format!(", {name} = {value}"));
        format!(
            "seed {} for {}{}: fn f({}) -> {} {{ {} }}",
            self.seed,
            processor.name,
            String::from_iter(options),
            whole.declarations(),
            whole.returns,
            whole.body
        )
    }
}

pub struct Subject<'a> {
    pub case: &'a Case,
    pub processor: Processor,
    /// The name of the function, and of its files.
    pub name: String,
    pub rust: String,
    pub c: String,
    pub header: String,
}

impl<'a> Subject<'a> {
    /// The code, or floorgen's error or panic.
    pub fn new(case: &'a Case, processor: Processor) -> Result<Self, String> {
        let name = format!("f{}_{}", case.seed, processor.name.replace('-', "_"));
        let function = case.random.whole.function(&name).target(processor.name);
        let generate = || -> floorgen::Result<Self> {
            let solution = function.solve()?;
            let (rust, c, header) = (solution.rust(), solution.c()?, solution.c_header()?);
            Ok(Self { case, processor, name, rust, c, header })
        };
        match catch_unwind(AssertUnwindSafe(|| fallbacks_in(generate))) {
            Ok((outcome, survived)) => {
                let fault = survived.into_iter().find(|error| error.kind() == ErrorKind::Internal);
                fault.map_or(outcome, Err).map_err(|error| error.to_string())
            }
            Err(_) => Err("a panic, whose message is above".to_owned()),
        }
    }

    /// Whether its C has this text outside the comments.
    pub fn c_mentions(&self, text: &str) -> bool {
        self.c.lines().any(|line| line.split("//").next().unwrap().contains(text))
    }
}

impl fmt::Display for Subject<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.case.describe(self.processor))
    }
}
