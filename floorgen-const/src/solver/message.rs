//! Error messages with numbers in them, which `panic!` cannot format in a constant.

use super::wide::Wide;

pub struct Message {
    bytes: [u8; 640],
    length: usize,
}

impl Message {
    pub const fn new(text: &str) -> Self {
        Self { bytes: [0; 640], length: 0 }.text("floorgen: ").text(text)
    }

    const fn byte(mut self, byte: u8) -> Self {
        // Only a function name of hundreds of letters could fill it.
        if self.length < self.bytes.len() {
            self.bytes[self.length] = byte;
            self.length += 1;
        }
        self
    }

    pub const fn text(mut self, text: &str) -> Self {
        let mut rest = text.as_bytes();
        while let [byte, after @ ..] = rest {
            self = self.byte(*byte);
            rest = after;
        }
        self
    }

    /// Finds the digits by doubling, because a failed range check calls this at run time, where
    /// nothing may divide.
    pub const fn number(mut self, value: Wide) -> Self {
        if value.negative {
            self = self.byte(b'-');
        }
        let mut digits = [0; 78];
        let mut count = 1;
        let mut bit = 256;
        while bit > 0 {
            bit -= 1;
            let half = if bit < 128 { value.low } else { value.high };
            let mut carry = (half >> (bit & 127)) as u8 & 1;
            let mut place = 0;
            while place < count || carry > 0 {
                let doubled = 2 * digits[place] + carry;
                carry = (doubled >= 10) as u8;
                digits[place] = doubled - 10 * carry;
                place += 1;
            }
            count = place;
        }
        while count > 0 {
            count -= 1;
            self = self.byte(b'0' + digits[count]);
        }
        self
    }

    pub const fn range(self, first: Wide, last: Wide) -> Self {
        self.number(first).text("..=").number(last)
    }

    pub const fn fail(self) -> ! {
        match core::str::from_utf8(self.bytes.split_at(self.length).0) {
            Ok(text) => panic!("{}", text),
            Err(_) => panic!("floorgen: an input is outside its range"),
        }
    }
}
