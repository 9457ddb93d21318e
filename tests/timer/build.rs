//! Generates the conversions for the clock rate in `TIMER_HZ`.

use floorgen::IntType;
use floorgen::codegen::{Builder, Function};

fn main() -> floorgen::Result<()> {
    let nanos = Function::new("nanos", "floor(ticks * 10^9 / TIMER_HZ)", "0..=TIMER_HZ * 86_400");
    let ticks = Function::new("ticks", "ceil(micros * TIMER_HZ / 10^6)", "..").input(IntType::U32);
    let gain = Function::new("gain", "round(sample * 10^(-6 / 20))", "-2048..2048");
    Builder::new()
        .env_or("TIMER_HZ", 32_768)
        .function(nanos.docs("The nanoseconds in up to a day of ticks."))
        .function(ticks.output(IntType::U64).docs("The ticks to wait for at least this long."))
        .function(gain.input(IntType::I16).checked().docs("A 12-bit sample, 6 dB down."))
        .write("timer.rs")
}
