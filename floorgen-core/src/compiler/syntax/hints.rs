//! What people paste from Rust, C, Python and data sheets, and how a formula spells it.

use super::lexer::{Token, TokenKind, span_of};
use super::tree::{Expr, ExprKind, Operator};
use crate::compiler::machine::int_type::IntType;
use crate::support::error::{Error, Span};

pub const DECIMAL_COMMA: &str =
    "a decimal has a point, as in `0.5`, and thousands have `_`, as in `1_000`";

pub const ROUND_BRACKETS: &str = "brackets in a formula are round; square ones go only around an array of results, and a formula cannot index";

/// The functions whose name and order of arguments are those of Rust's methods.
const SAME_AS_METHODS: &str = "abs acos asin atan cbrt ceil clamp cos exp floor ln log10 log2 max min pow rem_euclid round round_ties_even sin sqrt tan trunc";

/// Functions of C and Python, and what they are called here.
const OTHER_NAMES: [(&str, &str); 16] = [
    ("int", "trunc"),
    ("lround", "round"),
    ("llround", "round"),
    ("rint", "round_ties_even"),
    ("lrint", "round_ties_even"),
    ("nearbyint", "round_ties_even"),
    ("fabs", "abs"),
    ("labs", "abs"),
    ("fmin", "min"),
    ("fmax", "max"),
    ("powi", "pow"),
    ("clip", "clamp"),
    ("constrain", "clamp"),
    ("ceiling", "ceil"),
    ("arctan", "atan"),
    ("lg", "log10"),
];

const C_TYPE_WORDS: &str = "char double float int long short signed unsigned";

fn is_listed(list: &str, word: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

/// The formula for a call of a function or a method that other languages have.
pub fn call(name: &str, arguments: &[Expr]) -> Option<String> {
    let name = name.rsplit("::").next()?.to_lowercase();
    let known = |name: &str| {
        let other = OTHER_NAMES.iter().find(|(theirs, _)| *theirs == name).map(|(_, ours)| *ours);
        other.or(is_listed(SAME_AS_METHODS, name).then_some(name)).map(str::to_owned)
    };
    if let Some(function) = known(&name).or_else(|| known(name.strip_suffix('f')?)) {
        return Some(format!(
            "{function}({})",
            arguments.iter().map(Expr::to_string).collect::<Vec<_>>().join(", ")
        ));
    }
    let (function, operator) =
        match (name.trim_start_matches("wrapping_").trim_start_matches("saturating_"), arguments) {
            ("into" | "from" | "float", [value]) => return Some(format!("({value})")),
            ("some" | "ok", [value]) => return Some(value.to_string()),
            ("map", [value, low, high, start, end]) => {
                let binary =
                    |operator, a: &Expr, b: &Expr| Expr::binary(operator, a.clone(), b.clone());
                let scaled = binary(
                    Operator::Multiply,
                    &binary(Operator::Subtract, value, low),
                    &binary(Operator::Subtract, end, start),
                );
                let quotient =
                    binary(Operator::Divide, &scaled, &binary(Operator::Subtract, high, low));
                return Some(format!("(trunc({quotient}) + {start})"));
            }
            ("logf", [value]) => return Some(format!("ln({value})")),
            ("log", [value, base]) => return Some(format!("log({base}, {value})")),
            ("div_ceil" | "div_round_up", _) => ("ceil", Operator::Divide),
            ("div_euclid" | "div_floor", _) => ("floor", Operator::Divide),
            ("div_round_closest", _) => ("round", Operator::Divide),
            ("div", _) => ("trunc", Operator::Divide),
            ("abs_diff", _) => ("abs", Operator::Subtract),
            ("add", _) => ("", Operator::Add),
            ("sub", _) => ("", Operator::Subtract),
            ("mul", _) => ("", Operator::Multiply),
            _ => return None,
        };
    let [a, b] = arguments else { return None };
    Some(format!("{function}({})", Expr::binary(operator, a.clone(), b.clone())))
}

/// The error for `receiver.member`, which is at `span`.
pub fn member(receiver: &Expr, member: &Expr, span: Span) -> Error {
    let module = if let ExprKind::Name(name) = &receiver.kind { name.as_str() } else { "" };
    let is_module = matches!(module, "math" | "Math" | "np" | "numpy");
    let rewrite = match &member.kind {
        ExprKind::Name(name) if is_module => Some(name.to_lowercase()),
        ExprKind::Call(name, _, arguments) if is_module => match (name.as_str(), module) {
            ("log", _) if arguments.len() == 1 => call("ln", arguments),
            ("round", "np" | "numpy") => call("rint", arguments),
            _ => call(name, arguments),
        },
        ExprKind::Call(name, _, arguments) => {
            call(name, &[std::slice::from_ref(receiver), arguments].concat())
        }
        _ => None,
    };
    match rewrite {
        Some(rewrite) => Error::rewrite(span, "a formula has functions, not methods", rewrite),
        None => Error::syntax(
            span,
            format!(
                "a formula cannot run this; in a macro, bind it with `let` before `compute!`, or if it is a constant write `{{ {receiver}.{member} }}`; elsewhere, make it an input or give its value"
            ),
        ),
    }
}

/// The error for a number with a unit of frequency or a metric prefix.
pub fn unit(number: &str, unit: &str) -> Option<Error> {
    let zeros = match unit.strip_suffix("Hz").or(unit.strip_suffix("hz")).unwrap_or(unit) {
        "" => "",
        "k" | "K" => "e3",
        "M" => "e6",
        "G" => "e9",
        _ => return None,
    };
    Some(Error::rewrite(Span::default(), "a formula has no units", format_args!("{number}{zeros}")))
}

/// The message for a word that starts a construct which formulas leave out on purpose.
fn left_out(word: &Token, next: &Token) -> Option<String> {
    // In text these words may also be names.
    let takes_operand =
        next.kind != TokenKind::Symbol || ["(", "{", "!"].contains(&next.text.as_str());
    Some(match word.text.as_str() {
        _ if !takes_operand || word.is("if") || next.is("as") => return None,
        "match" | "switch" => format!("a formula has no `{}`; use a chain such as `if n == 0 {{ a }} else if n == 1 {{ b }} else {{ c }}`", word.text),
        "return" => "a formula has no `return`: its last expression is the result, as in `if n == 0 { 0 } else { n - 1 }`".to_owned(),
        "for" | "while" | "loop" => format!("a formula has no loops such as `{}`; write each step as a `let`", word.text),
        name if next.is("!") => format!("a formula has no macros such as `{name}!`, and no factorials"),
        _ => return None,
    })
}

/// The slip at the start of `tokens`, where an operand is due.
pub fn at_operand(tokens: &[Token]) -> Option<Error> {
    let is_type = |token: &&Token| {
        is_listed(C_TYPE_WORDS, &token.text)
            || (token.text.contains("int") && token.text.ends_with("_t"))
    };
    let is_group = |token: &Token| token.kind == TokenKind::Number && token.text.len() == 3;
    match tokens {
        [word, next, ..] if word.kind == TokenKind::Name && left_out(word, next).is_some() => {
            Some(Error::syntax(word.span, left_out(word, next)?))
        }
        [open, rest @ ..] if open.is("(") => {
            let [close, next, ..] = &rest[rest.iter().take_while(is_type).count()..] else {
                return None;
            };
            let is_cast = is_type(&&rest[0])
                && close.is(")")
                && (next.kind != TokenKind::Symbol || next.is("("));
            let message = "a formula is exact mathematics, with no types to convert; drop this cast. Where it rounds, use `trunc`, and where it wraps, `rem_euclid`, as in `rem_euclid(x + 128, 256) - 128` for an `int8_t`";
            is_cast.then(|| Error::syntax(open.span.to(close.span), message).mended_by(""))
        }
        [number, next, ..] if number.kind == TokenKind::Number && next.text.ends_with("Hz") => {
            Some(unit(&number.text, &next.text)?.at(number.span.to(next.span)))
        }
        [number, rest @ ..] if number.kind == TokenKind::Number => {
            let group = rest
                .iter()
                .skip_while(|mark| mark.is("'"))
                .take(1)
                .find(|group| is_group(group))?;
            let digits = rest
                .iter()
                .take_while(|token| token.is("'") || is_group(token))
                .filter(|token| is_group(token));
            let (digits, last) = digits.fold((number.text.clone(), group), |(text, _), group| {
                (format!("{text}_{}", group.text), group)
            });
            Some(Error::rewrite(number.span.to(last.span), "digits are grouped by `_`", digits))
        }
        _ => None,
    }
}

/// The slip in an operator, given the token after it.
pub fn after_operator(operator: &Token, next: Option<&Token>) -> Option<Error> {
    let starts_operand = next.is_some_and(|next| {
        next.kind != TokenKind::Symbol || ["(", "-", ".", "!", "~"].contains(&next.text.as_str())
    });
    match (operator.text.as_str(), next) {
        ("%", _) if !starts_operand => Some(
            Error::syntax(operator.span, "`%` is a remainder; for a percentage, write `/ 100`")
                .mended_by("/ 100"),
        ),
        (_, Some(next)) if next.is("=") => Some(Error::syntax(
            operator.span.to(next.span),
            format!(
                "a formula has no assignment; use a new `let`, as in `let a = a {} b;`",
                operator.text
            ),
        )),
        ("/", Some(next)) if next.is("/") => {
            let message = "a formula names each rounding, and `//` hides one; put `floor(..)` around a quotient with `/`";
            Some(Error::syntax(operator.span.to(next.span), message))
        }
        _ => None,
    }
}

/// What the writer of a misplaced token most likely meant.
pub fn at_symbol(token: &Token, next: Option<&Token>) -> Option<Error> {
    let text = token.text.as_str();
    let pasted = |plain: &str| {
        Some(Error::rewrite(
            token.span,
            format_args!("`{text}` is not in the formula language"),
            plain,
        ))
    };
    let says = |message: &str| Some(Error::syntax(token.span, message));
    match (text, next.map(|next| next.kind)) {
        ("×" | "·" | "∗" | "⋅", _) | ("x", Some(TokenKind::Number)) => pasted("*"),
        ("−" | "–" | "—", _) => pasted("-"),
        ("÷" | "∕", _) => pasted("/"),
        ("**", _) => pasted("^"),
        ("²", _) => pasted("^2"),
        ("³", _) => pasted("^3"),
        ("√", _) => says("a square root is `sqrt(..)`"),
        ("[" | "]", _) => says(ROUND_BRACKETS),
        ("≤", _) => pasted("<="),
        ("≥", _) => pasted(">="),
        ("≠", _) => pasted("!="),
        ("and", _) => pasted("&&"),
        ("or", _) => pasted("||"),
        ("mod", _) => pasted("%"),
        ("if", _) => says("the condition comes first, as in `if a < b { a } else { b }`"),
        ("=", _) => says(
            "a formula has no assignment; name a value with `let name = value;`, compare with `==`, and let the result stand alone",
        ),
        ("{", _) => says("braces go only around the arms of an `if`; use round brackets"),
        ("⌊" | "⌋", _) => says("a floor is `floor(..)`"),
        (")" | "}" | ";", _) => None,
        ("let", _) => says("a `;` is missing before this `let`"),
        (",", Some(TokenKind::Number)) => {
            says(&format!("a comma does not belong here; {DECIMAL_COMMA}"))
        }
        _ if token.kind != TokenKind::Symbol || text == "(" => {
            let message =
                format!("an operator is missing before `{text}`; to multiply, put `*` there");
            Some(says(&message)?.mended_by(format_args!("* {text}")))
        }
        _ => None,
    }
}

/// The error for an input whose range follows `:` or `=`.
pub fn declaration(tokens: &[Token]) -> Option<Error> {
    let [name, mark, rest @ ..] = tokens else { return None };
    let is_range = rest.iter().any(|token| token.text.starts_with(".."))
        && !rest.iter().any(|token| token.is("in"));
    let has_type = rest.first()?.text.parse::<IntType>().is_ok();
    let text = |tokens: &[Token]| {
        tokens
            .iter()
            .map(|token| if token.is("as") { " as " } else { &token.text })
            .collect::<String>()
    };
    let rewrite = match mark.text.as_str() {
        ":" if has_type => format!(
            "{}: {} in {}",
            name.text,
            rest[0].text,
            text(&rest[1 + usize::from(rest.get(1)?.is("="))..])
        ),
        ":" | "=" => format!("{} in {}", name.text, text(rest)),
        _ => return None,
    };
    is_range.then(|| {
        Error::rewrite(span_of(tokens), "the range of an input follows the word `in`", rewrite)
    })
}

/// The range that tokens without `..` most likely mean.
pub fn range(tokens: &[Token]) -> Option<String> {
    let text: String = tokens
        .iter()
        .map(|token| if token.is("to") { "~" } else { &token.text })
        .collect::<Vec<_>>()
        .concat();
    if let Some(bounds) = text.strip_prefix("range(").and_then(|rest| rest.strip_suffix(')')) {
        let (first, end) = bounds.split_once(',').unwrap_or(("0", bounds));
        return (!end.contains(',')).then(|| format!("{first}..{end}"));
    }
    let (bounds, dots) = match text.strip_prefix('[') {
        Some(rest) => rest
            .strip_suffix(']')
            .map(|rest| (rest, "..="))
            .or(rest.strip_suffix(')').map(|rest| (rest, "..")))?,
        None => (text.as_str(), "..="),
    };
    let dash = bounds
        .rmatch_indices('-')
        .map(|(place, _)| (&bounds[..place], &bounds[place + 1..]))
        .next();
    let (first, last) = bounds.split_once([',', '~', '…', '–', ':']).or(dash)?;
    let is_number = |bound: &str| {
        bound.trim_start_matches(['-', '+']).starts_with(|c: char| c.is_ascii_digit())
            && !bound.contains(',')
    };
    (is_number(first) && is_number(last)).then(|| format!("{first}{dots}{last}"))
}

/// The error for `value >> count`, where the value may be no integer.
pub fn shift_right(value: &Expr, count: &Expr, span: Span) -> Error {
    let two = Expr { kind: ExprKind::Name("2".into()), span: count.span };
    let power = if count.to_string() == "1" {
        two
    } else {
        Expr::binary(Operator::Power, two, count.clone())
    };
    let quotient = Expr::binary(Operator::Divide, value.clone(), power);
    Error::rewrite(
        span,
        "`>>` takes an integer, and this may be none",
        format_args!("floor({quotient})"),
    )
}
