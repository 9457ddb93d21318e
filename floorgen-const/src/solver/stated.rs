//! Confirms what a macro's arguments state about a constant.

use super::message::Message;
use super::ratio::Ratio;
use super::wide::Wide;

/// Fails, with the constant's real value, unless that is among the stated ones.
pub const fn assert_stated(name: &str, value: Ratio, stated: &[Ratio]) {
    let mut rest = stated;
    while let [first, after @ ..] = rest {
        if first.is(value) {
            return;
        }
        rest = after;
    }
    let message = Message::new("`").text(name).text("` is ").number(value.integer());
    match stated {
        [only] => message
            .text(", but is stated to be ")
            .number(only.integer())
            .text("; state its real value")
            .fail(),
        _ => message.text(", which is not among its stated values; add it").fail(),
    }
}

/// Fails for a float that differs from its statement.
pub const fn fail_stated_float(name: &str, stated: &str, millionths: i128) {
    let value = Wide::new(millionths < 0, millionths.unsigned_abs());
    let message = Message::new("`")
        .text(name)
        .text("` is about ")
        .number(value)
        .text("e-6, but is stated to be ");
    message.text(stated).text("; state its real value").fail();
}
