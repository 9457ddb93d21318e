use floorgen::{compute, exact, prove};

/// The greatest value of a channel.
const FULL: u16 = 255;

/// A colour, and how opaque it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pixel {
    /// The red channel.
    pub red: u8,
    /// The green channel.
    pub green: u8,
    /// The blue channel.
    pub blue: u8,
    /// 0 is transparent, and 255 is opaque.
    pub alpha: u8,
}

impl Pixel {
    /// The brightness, with the weights of BT.601.
    #[must_use]
    #[exact(self.red: u8, self.green: u8, self.blue: u8)]
    pub const fn luma(self) -> u8 {
        round(0.299 * self.red + 0.587 * self.green + 0.114 * self.blue)
    }

    /// The pixel with each colour scaled by its alpha.
    #[must_use]
    pub fn premultiplied(self) -> Self {
        let alpha = self.alpha;
        let [red, green, blue] = [self.red, self.green, self.blue]
            .map(|c| compute!(round(c * alpha / FULL), c: u8, alpha: u8, const FULL = 255));
        Self { red, green, blue, alpha }
    }

    /// The opacity in whole percent. This code is written by hand, and floorgen proves it.
    #[must_use]
    #[prove(round(self.alpha * 100 / FULL), self.alpha: u8, const FULL: u16 = 255)]
    pub const fn opacity(self) -> u16 {
        (self.alpha as u16 * 100 + FULL / 2) / FULL
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn half_transparent_orange() {
        let orange = Pixel { red: 255, green: 128, blue: 0, alpha: 128 };
        assert_eq!((orange.luma(), orange.opacity()), (151, 50));
        assert_eq!(orange.premultiplied(), Pixel { red: 128, green: 64, ..orange });
    }
}
