use floorgen::{compute, exact};

/// A span of time, in ticks of a clock that runs at `HZ`.
///
/// The rate is 32,768, 44,100, 48,000 or 90,000. Any other is a compile error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Duration<const HZ: u32>(pub u32);

/// A position as a player shows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Timestamp {
    /// The whole minutes.
    pub minutes: u16,
    /// The seconds within the minute.
    pub seconds: u8,
}

impl<const HZ: u32> Duration<HZ> {
    /// The shortest duration that lasts at least `millis`.
    #[must_use]
    pub const fn from_millis(millis: u16) -> Self {
        Self(compute!(
            ceil(millis * HZ / 1000),
            millis: u16,
            output = u32,
            const HZ in [32_768, 44_100, 48_000, 90_000]
        ))
    }

    /// The whole nanoseconds.
    #[must_use]
    #[exact(self.0: u32, const HZ in [32_768, 44_100, 48_000, 90_000])]
    pub const fn nanos(self) -> u64 {
        floor(self.0 * 10 ^ 9 / HZ)
    }

    /// The position after this much playing.
    #[must_use]
    pub const fn timestamp(self) -> Timestamp {
        let (minutes, seconds) = compute!(
            (floor(self.0 / HZ / 60), floor(self.0 / HZ) % 60),
            self.0: u32,
            output = (u16, u8),
            const HZ in [32_768, 44_100, 48_000, 90_000]
        );
        Timestamp { minutes, seconds }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_rate_has_its_own_code() {
        assert_eq!(Duration::<32_768>::from_millis(1), Duration(33));
        assert_eq!(Duration::<48_000>::from_millis(1), Duration(48));
        assert_eq!(Duration::<32_768>(1).nanos(), 30_517);
        assert_eq!(Duration::<90_000>(u32::MAX).nanos(), 47_721_858_833_333);
        assert_eq!(Duration::<44_100>(5_512_500).timestamp(), Timestamp { minutes: 2, seconds: 5 });
    }
}
