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
        self.bytes[self.length] = byte;
        self.length += 1;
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

    pub const fn number(mut self, mut value: Wide) -> Self {
        if value.negative {
            (self, value) = (self.byte(b'-'), value.negated());
        }
        let (mut digits, mut count) = ([0; 78], 0);
        while count == 0 || !value.is_zero() {
            let (rest, digit) = value.over(10);
            (value, digits[count]) = (rest, b'0' + digit as u8);
            count += 1;
        }
        while count > 0 {
            count -= 1;
            self = self.byte(digits[count]);
        }
        self
    }

    pub const fn range(self, first: Wide, last: Wide) -> Self {
        self.number(first).text("..=").number(last)
    }

    pub const fn fail(self) -> ! {
        match core::str::from_utf8(self.bytes.split_at(self.length).0) {
            Ok(text) => panic!("{}", text),
            Err(_) => unreachable!(),
        }
    }
}
