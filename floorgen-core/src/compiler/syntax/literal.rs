//! The exact value of a number as written.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

use super::hints;
use crate::compiler::machine::int_type::IntType;
use crate::math::integer::number::{is_power_of_two, ratio, size};
use crate::math::real::Real;
use crate::support::error::{Error, ErrorKind, Result, Span};
use crate::support::limits::{MAX_EXPONENT, MAX_NUMBER_BITS};

/// What C puts after an integer. Its type there says nothing of its width.
const C_SUFFIXES: [&str; 7] = ["u", "l", "ul", "lu", "ll", "ull", "llu"];

/// The value of a literal, and the integer type of its suffix.
pub fn read(text: &str) -> Result<(BigRational, Option<IntType>)> {
    // Disassemblers print hexadecimal numbers so.
    let digits = text
        .strip_suffix(['h', 'H'])
        .filter(|digits| digits.bytes().all(|digit| digit.is_ascii_hexdigit()));
    if let Some(digits) = digits {
        let digits = digits.strip_prefix('0').filter(|rest| !rest.is_empty()).unwrap_or(digits);
        return Err(Error::rewrite(
            Span::default(),
            "a hexadecimal number starts with `0x`",
            format_args!("0x{digits}"),
        ));
    }
    let radix = match text.get(..2) {
        Some("0x" | "0X") => 16,
        Some("0o") => 8,
        Some("0b") => 2,
        _ => 10,
    };
    let mut rest = if radix == 10 { text } else { &text[2..] };
    let mut digits = take_digits(&mut rest, radix);
    let mut exponent = 0;
    if radix == 10 {
        if let Some(fraction) = rest.strip_prefix('.') {
            rest = fraction;
            let fraction = take_digits(&mut rest, 10);
            exponent -= i64::try_from(fraction.len()).map_err(|_| Real::too_large())?;
            digits += &fraction;
        }
        exponent += take_exponent(&mut rest)?;
    }
    if digits.len() as u64 > MAX_NUMBER_BITS {
        return Err(Real::too_large());
    }
    let Some(mantissa) = BigInt::parse_bytes(digits.as_bytes(), radix) else {
        return Err(Error::new(
            ErrorKind::Syntax,
            format!("`{text}` has no digits in base {radix}"),
        ));
    };
    let scale = BigInt::from(10).pow(exponent.unsigned_abs().to_u32().ok_or_else(Real::too_large)?);
    let value = if exponent < 0 { ratio(mantissa, scale) } else { (mantissa * scale).into() };
    Real::from(value.clone()).within_limits()?;
    let ty = suffix_type(&text[..text.len() - rest.len()], rest, &value)?;
    Ok((value, ty))
}

fn take_digits(rest: &mut &str, radix: u32) -> String {
    let length = rest.find(|c: char| !c.is_digit(radix) && c != '_').unwrap_or(rest.len());
    let digits = rest[..length].replace('_', "");
    *rest = &rest[length..];
    digits
}

fn take_exponent(rest: &mut &str) -> Result<i64> {
    let Some(signed) = rest.strip_prefix(['e', 'E']) else { return Ok(0) };
    let mut unsigned = signed.strip_prefix(['+', '-']).unwrap_or(signed);
    let digits = take_digits(&mut unsigned, 10);
    if digits.is_empty() {
        return Ok(0);
    }
    *rest = unsigned;
    match digits.parse::<u32>() {
        Ok(size) if size <= MAX_EXPONENT => {
            Ok(if signed.starts_with('-') { -i64::from(size) } else { size.into() })
        }
        _ => Err(Error::limit("the exponent", MAX_EXPONENT, "use a smaller one")),
    }
}

fn suffix_type(number: &str, suffix: &str, value: &BigRational) -> Result<Option<IntType>> {
    // Every float type holds a short binary fraction, so there the suffix changes nothing.
    let exact_in_floats = || is_power_of_two(value.denom()) && size(value) <= 24;
    let is_c_integer = C_SUFFIXES.contains(&suffix.to_lowercase().as_str());
    let (message, rewrite) = match (suffix, IntType::named(suffix)) {
        ("", _) => return Ok(None),
        // A minus sign may follow in the parser, as in `-128i8`.
        (_, Some(ty))
            if value.is_integer()
                && [1, -1].iter().any(|sign| ty.word(64).holds(&(value.numer().abs() * sign))) =>
        {
            return Ok(Some(ty));
        }
        (_, Some(ty)) => {
            (format!("{number} does not fit {ty}; drop the suffix"), number.to_owned())
        }
        _ if is_c_integer
            && number.starts_with('0')
            && number.len() > 1
            && number.bytes().all(|digit| digit.is_ascii_digit()) =>
        {
            let octal = format!("0o{}", &number[1..]);
            (format!("in C a leading zero means octal; if that is meant, write `{octal}`"), octal)
        }
        _ if is_c_integer && value.is_integer() => return Ok(None),
        ("f32" | "f64" | "f" | "F" | "L", _) if exact_in_floats() => return Ok(None),
        ("f32" | "f64" | "f" | "F" | "L", _) => (
            format!("a formula is exact, and this float is not; write `{number}`"),
            number.to_owned(),
        ),
        _ if suffix.starts_with(char::is_alphabetic) => {
            hints::unit(number, suffix).map_or(Ok(()), Err)?;
            let product = format!("{number} * {suffix}");
            (format!("`{number}{suffix}` is not a number; to multiply, write `{product}`"), product)
        }
        _ => {
            return Err(Error::new(
                ErrorKind::Syntax,
                format!("`{number}{suffix}` is not a number; check its digits"),
            ));
        }
    };
    Err(Error::new(ErrorKind::Syntax, message).mended_by(rewrite))
}
