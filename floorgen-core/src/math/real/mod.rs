//! Exact real numbers: enclosures to any precision, exact sign and floor.
//!
//! A number is a fraction or an expression. Intervals settle every question about an expression
//! except whether it is exactly zero; `identity` and `separation` prove that.

mod abridge;
mod arithmetic;
mod by_terms;
mod continued;
mod decide;
mod enclose;
mod functions;
mod identity;
pub(super) mod interval;
mod like_terms;
mod quotient;
mod separation;
pub(super) mod series;

use std::fmt;
use std::sync::{Arc, Mutex};

use num_bigint::BigInt;
use num_rational::BigRational;

use crate::math::algebraic::Algebraic;
use crate::math::integer::number::size;
use crate::support::limits::MAX_NUMBER_BITS;
use by_terms::Terms;
use interval::Interval;

/// The largest expression that is printed in full.
const MAX_PRINTED_NODES: u64 = 256;

/// An exact real number. Cloning is cheap.
///
/// Parse one from the formula language, or build one from integers, fractions, `+`, `-`, `*` and
/// the methods below. Nothing is ever rounded: a question is answered exactly, or with an
/// [`Undecided`](crate::ErrorKind::Undecided) error.
///
/// ```
/// use floorgen_core::Real;
///
/// let one: Real = "log10(2) + log10(5)".parse()?;
/// assert_eq!(one.floor()?, 1.into());
/// assert_eq!((Real::pi() * Real::from(1000)).floor()?, 3141.into());
/// # Ok::<(), floorgen_core::Error>(())
/// ```
#[derive(Clone)]
pub struct Real(Arc<Node>);

struct Node {
    kind: Kind,
    /// The longest path to a leaf.
    depth: usize,
    /// The nodes that a walk meets if it does not notice shared ones. It can double at each level.
    unshared_nodes: u64,
    /// The bits of the largest fraction inside.
    size: u64,
    /// Whether only arithmetic and roots lead to it.
    algebraic: bool,
    /// The finest enclosure so far.
    enclosure: Mutex<Option<Interval>>,
}

enum Kind {
    Rational(BigRational),
    /// A fraction whose terms are too long to compute with.
    Long(BigRational),
    Pi,
    Algebraic(Algebraic),
    Terms(Terms),
    /// `sin(r pi)`, which is algebraic.
    SinOfPiTimes(BigRational),
    Sum(Real, Real),
    Product(Real, Real),
    /// Of a number that is not zero.
    Inverse(Real),
    /// With an exponent of 2 or more.
    Power(Real, u32),
    /// Of a positive number, with an index of 2 or more.
    Root(Real, u32),
    /// Of a positive number.
    Ln(Real),
    Exp(Real),
    Sin(Real),
    Atan(Real),
}

impl Kind {
    fn operands(&self) -> [Option<&Real>; 2] {
        match self {
            Self::Rational(_)
            | Self::Long(_)
            | Self::Pi
            | Self::Algebraic(_)
            | Self::Terms(_)
            | Self::SinOfPiTimes(_) => [None; 2],
            Self::Sum(a, b) | Self::Product(a, b) => [Some(a), Some(b)],
            Self::Inverse(a)
            | Self::Power(a, _)
            | Self::Root(a, _)
            | Self::Ln(a)
            | Self::Exp(a)
            | Self::Sin(a)
            | Self::Atan(a) => [Some(a), None],
        }
    }
}

impl Real {
    fn new(kind: Kind) -> Self {
        let (mut depth, mut unshared_nodes) = (0, 1u64);
        let mut size =
            if let Kind::Rational(value) | Kind::Long(value) = &kind { size(value) } else { 0 };
        let mut algebraic = !matches!(
            kind,
            Kind::Pi | Kind::Terms(_) | Kind::Ln(_) | Kind::Exp(_) | Kind::Sin(_) | Kind::Atan(_)
        );
        for operand in kind.operands().into_iter().flatten() {
            depth = depth.max(operand.0.depth + 1);
            unshared_nodes = unshared_nodes.saturating_add(operand.0.unshared_nodes);
            size = size.max(operand.0.size);
            algebraic &= operand.0.algebraic;
        }
        if let Kind::Power(base, exponent) = &kind {
            // A power of a fraction is a fraction, which needs its own length to be told from another.
            let length = base.as_fraction().map_or(0, |_| size * u64::from(*exponent));
            size = size.max(length.min(4 * MAX_NUMBER_BITS));
        }
        Self(Arc::new(Node {
            kind,
            depth,
            unshared_nodes,
            size,
            algebraic,
            enclosure: Mutex::new(None),
        }))
    }

    fn kind(&self) -> &Kind {
        &self.0.kind
    }

    /// A key that is the same for clones and differs between other living numbers.
    fn address(&self) -> *const Node {
        Arc::as_ptr(&self.0)
    }

    /// The number pi.
    #[must_use]
    pub fn pi() -> Self {
        Self::new(Kind::Pi)
    }

    /// The value, if the number is plainly a fraction. `log(8, 4)` is not: see
    /// [`fraction::terms`](crate::fraction::terms) for those.
    #[must_use]
    pub fn as_fraction(&self) -> Option<&BigRational> {
        if let Kind::Rational(value) = self.kind() { Some(value) } else { None }
    }

    /// The value, if the number is plainly an integer.
    #[must_use]
    pub fn as_integer(&self) -> Option<&BigInt> {
        self.as_fraction().filter(|value| value.is_integer()).map(BigRational::numer)
    }

    pub(crate) fn depth(&self) -> usize {
        self.0.depth
    }
}

impl From<BigRational> for Real {
    fn from(value: BigRational) -> Self {
        Self::new(Kind::Rational(value))
    }
}

impl From<Algebraic> for Real {
    fn from(value: Algebraic) -> Self {
        Self::new(Kind::Algebraic(value))
    }
}

impl From<&BigInt> for Real {
    fn from(value: &BigInt) -> Self {
        value.clone().into()
    }
}

macro_rules! from_integers {
    ($($integer:ty)*) => {$(
        impl From<$integer> for Real {
            fn from(value: $integer) -> Self {
                BigRational::from_integer(value.into()).into()
            }
        }
    )*};
}
from_integers!(BigInt u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

/// Prints the number in the formula language. Of a function of terms it prints the first few, and of
/// an expression of hundreds of operations only the leading digits, as in `about 1.41421356`.
impl fmt::Display for Real {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.kind() {
            _ if self.0.unshared_nodes > MAX_PRINTED_NODES => f.write_str(&self.roughly()),
            Kind::Rational(value) | Kind::Long(value) => write!(f, "{value}"),
            Kind::Pi => f.write_str("pi"),
            Kind::Algebraic(value) => write!(f, "{value}"),
            Kind::Terms(terms) => write!(f, "{terms}"),
            Kind::SinOfPiTimes(r) => write!(f, "sin({r} * pi)"),
            Kind::Sum(a, b) => write!(f, "({a} + {b})"),
            Kind::Product(a, b) => write!(f, "{a} * {b}"),
            Kind::Inverse(a) => write!(f, "1/({a})"),
            Kind::Power(a, exponent) => write!(f, "({a})^{exponent}"),
            Kind::Root(a, index) => write!(f, "({a})^(1/{index})"),
            Kind::Ln(a) => write!(f, "ln({a})"),
            Kind::Exp(a) => write!(f, "exp({a})"),
            Kind::Sin(a) => write!(f, "sin({a})"),
            Kind::Atan(a) => write!(f, "atan({a})"),
        }
    }
}

impl fmt::Debug for Real {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
