//! Unbounded integers that allocate only beyond 64 bits.

use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::{Answer, MAX_BITS, Undecided};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Int(Repr);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Repr {
    Small(i64),
    /// Never fits `Small`.
    Big(Arc<BigInt>),
}

impl Int {
    pub(super) const ZERO: Int = Int(Repr::Small(0));
    pub(super) const ONE: Int = Int(Repr::Small(1));

    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Repr::Small(small) => Some(small),
            Repr::Big(_) => None,
        }
    }

    pub fn to_bigint(&self) -> BigInt {
        match &self.0 {
            Repr::Small(small) => BigInt::from(*small),
            Repr::Big(big) => BigInt::clone(big),
        }
    }

    /// The 64-bit words beyond the first, as a measure of what arithmetic on it costs.
    #[inline]
    pub(super) fn extra_words(&self) -> usize {
        match &self.0 {
            Repr::Small(_) => 0,
            Repr::Big(big) => (big.bits() / 64) as usize,
        }
    }

    /// As [`Value::weight`](super::Value::weight).
    #[inline]
    pub(super) fn weight(&self) -> usize {
        /// The reference counts, the sign, the vector and its first word.
        const BOX: usize = 7;
        match self.0 {
            Repr::Small(_) => 2,
            Repr::Big(_) => 2 + BOX + self.extra_words(),
        }
    }

    /// Unknown when it has too many bits.
    #[inline]
    pub(super) fn bounded(self) -> Answer<Int> {
        match self.0 {
            Repr::Big(_) if 64 * self.extra_words() as u64 > MAX_BITS => Err(Undecided::Unknown),
            _ => Ok(self),
        }
    }

    #[inline]
    fn combine(
        &self,
        other: &Int,
        small: impl Fn(i64, i64) -> Option<i64>,
        big: impl Fn(BigInt, BigInt) -> BigInt,
    ) -> Int {
        match self.to_i64().zip(other.to_i64()).and_then(|(a, b)| small(a, b)) {
            Some(result) => result.into(),
            None => big(self.to_bigint(), other.to_bigint()).into(),
        }
    }

    pub(super) fn plus(&self, other: &Int) -> Int {
        self.combine(other, i64::checked_add, |a, b| a + b)
    }

    pub(super) fn minus(&self, other: &Int) -> Int {
        self.combine(other, i64::checked_sub, |a, b| a - b)
    }

    pub(super) fn negated(&self) -> Int {
        Int::ZERO.minus(self)
    }

    pub(super) fn times(&self, other: &Int) -> Answer<Int> {
        if 64 * (self.extra_words() + other.extra_words()) as u64 > MAX_BITS {
            return Err(Undecided::Unknown);
        }
        Ok(self.combine(other, i64::checked_mul, |a, b| a * b))
    }

    /// Truncates toward zero.
    pub(super) fn divided_by(&self, divisor: &Int) -> Answer<Int> {
        if *divisor == Int::ZERO {
            return Err(Undecided::Undefined);
        }
        Ok(self.combine(divisor, i64::checked_div, |a, b| a / b))
    }

    /// Rounds up. The divisor is positive.
    pub(super) fn ceiling_of(&self, divisor: &Int) -> Int {
        self.combine(divisor, |a, b| Some(Integer::div_ceil(&a, &b)), |a, b| a.div_ceil(&b))
    }

    pub(super) fn modulo(&self, divisor: &Int) -> Answer<Int> {
        if *self < Int::ZERO || *divisor <= Int::ZERO {
            return Err(Undecided::Undefined);
        }
        Ok(self.combine(divisor, i64::checked_rem, |a, b| a % b))
    }

    pub(super) fn power(&self, exponent: &Int) -> Answer<Int> {
        if *self < Int::ZERO || *exponent < Int::ZERO {
            return Err(Undecided::Undefined);
        }
        if *exponent == Int::ZERO {
            return Ok(Int::ONE);
        }
        if *self <= Int::ONE {
            return Ok(self.clone());
        }
        let base = self.to_bigint();
        (exponent.to_i64().and_then(|exponent| u32::try_from(exponent).ok()))
            .filter(|&exponent| (base.bits() - 1).saturating_mul(exponent.into()) <= MAX_BITS)
            .map(|exponent| base.pow(exponent).into())
            .ok_or(Undecided::Unknown)
    }
}

impl From<i64> for Int {
    fn from(value: i64) -> Int {
        Int(Repr::Small(value))
    }
}

impl From<&BigInt> for Int {
    fn from(value: &BigInt) -> Int {
        value.to_i64().map_or_else(|| Int(Repr::Big(Arc::new(value.clone()))), Int::from)
    }
}

impl From<BigInt> for Int {
    fn from(value: BigInt) -> Int {
        value.to_i64().map_or_else(|| Int(Repr::Big(Arc::new(value))), Int::from)
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Int) -> Ordering {
        match (&self.0, &other.0) {
            (Repr::Small(a), Repr::Small(b)) => a.cmp(b),
            (Repr::Big(a), Repr::Big(b)) => a.cmp(b),
            _ => self.to_bigint().cmp(&other.to_bigint()),
        }
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Int) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if *self < Int::ZERO { "−" } else { "" };
        write!(f, "{sign}{}", self.to_bigint().magnitude())
    }
}
