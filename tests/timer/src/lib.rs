//! A `no_std` library whose clock rate is known only at build time.

#![no_std]

include!(concat!(env!("OUT_DIR"), "/timer.rs"));

#[test]
fn conversions_follow_the_rate_given_at_build_time() {
    let rate: u64 = option_env!("TIMER_HZ").map_or(32_768, |rate| rate.parse().unwrap());
    assert_eq!(nanos(rate * 86_400), 86_400_000_000_000);
    assert_eq!(nanos(1), 1_000_000_000 / rate);
    assert_eq!(ticks(1_000_000), rate);
    assert_eq!(ticks(1), rate.div_ceil(1_000_000));
    assert_eq!([gain(-1000), gain(2048)], [Some(-501), None]);
}
