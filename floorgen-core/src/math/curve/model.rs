//! Taylor models in machine integers (Makino and Berz).
//!
//! A model stands for a function on a stretch of inputs, which `u` runs over from -1 to 1. It is a polynomial in `u`,
//! and a radius that bounds the function's distance from it. Whatever an operation drops goes into the radius. An
//! operation that would overflow gives `None`.

/// The bits after the point.
pub const POINT: u32 = 24;

/// 1 in fixed point.
pub const ONE: i128 = 1 << POINT;

/// The most terms of a polynomial.
pub(super) const TERMS: usize = 10;

/// The bits of the largest term, so that no sum of terms overflows.
const MAX_BITS: u32 = 120;

#[derive(Clone, Copy, PartialEq)]
pub struct Model {
    terms: [i128; TERMS],
    /// The terms from here on are zero.
    length: usize,
    radius: i128,
}

fn limited(value: i128) -> Option<i128> {
    (value.unsigned_abs() >> MAX_BITS == 0).then_some(value)
}

impl Model {
    /// A constant in fixed point, give or take `radius`.
    pub fn around(center: i128, radius: i128) -> Self {
        let mut terms = [0; TERMS];
        terms[0] = center;
        Self { terms, length: 1, radius }
    }

    pub fn integer(value: i128) -> Option<Self> {
        Some(Self::around(limited(value.checked_mul(ONE)?)?, 0))
    }

    /// The input itself, on a stretch of inputs of up to 64 bits.
    pub fn variable(first: i128, last: i128) -> Self {
        let mut model = Self::around((first + last) * (ONE / 2), 0);
        (model.terms[1], model.length) =
            ((last - first) * (ONE / 2), 1 + usize::from(first < last));
        model
    }

    /// The sum of the sizes of the terms from `first` on.
    fn size_from(&self, first: usize) -> i128 {
        self.terms[first..self.length].iter().map(|term| term.abs()).sum()
    }

    /// The least and the greatest value, in fixed point.
    pub fn bounds(&self) -> [i128; 2] {
        let reach = self.size_from(1) + self.radius;
        [self.terms[0] - reach, self.terms[0] + reach]
    }

    /// The same in whole numbers, for a function whose values are integers.
    pub fn integer_bounds(&self) -> [i128; 2] {
        let [low, high] = self.bounds();
        [-(-low >> POINT), high >> POINT]
    }

    /// `self + sign * other`, for a sign of 1 or -1.
    pub fn plus(mut self, sign: i128, other: &Self) -> Option<Self> {
        for place in 0..other.length {
            self.terms[place] = limited(self.terms[place] + sign * other.terms[place])?;
        }
        Some(Self {
            length: self.length.max(other.length),
            radius: limited(self.radius + other.radius)?,
            ..self
        })
    }

    pub fn times(&self, other: &Self) -> Option<Self> {
        let mut product = Self::around(0, 0);
        product.length = (self.length + other.length - 1).min(TERMS);
        let of_radii = self.radius.checked_mul(other.size_from(0) + other.radius)?;
        product.radius =
            limited(of_radii.checked_add(other.radius.checked_mul(self.size_from(0))?)?)?;
        for i in 0..self.length {
            for j in 0..other.length {
                let term = limited(self.terms[i].checked_mul(other.terms[j])?)?;
                match product.terms.get_mut(i + j) {
                    Some(sum) => *sum += term,
                    None => product.radius += term.abs(),
                }
            }
        }
        Some(product.halved(POINT))
    }

    /// The exact quotient by `2^count`.
    pub fn halved(mut self, count: u32) -> Self {
        let count = count.min(i128::BITS - 2);
        let mask = (1 << count) - 1;
        self.radius = -(-self.radius >> count);
        for term in &mut self.terms[..self.length] {
            self.radius += i128::from(*term & mask != 0);
            *term >>= count;
        }
        self
    }

    /// The product with `2^count`.
    pub fn doubled(mut self, count: u32) -> Option<Self> {
        let factor = 2i128.checked_pow(count)?;
        for term in self.terms[..self.length].iter_mut().chain([&mut self.radius]) {
            *term = limited(term.checked_mul(factor)?)?;
        }
        Some(self)
    }
}
