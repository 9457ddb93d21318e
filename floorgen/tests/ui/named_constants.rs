use floorgen::floor_linear;

const HZ: u32 = 32_768;
const GAIN: f64 = 0.5;

fn main() {
    floor_linear!(pi / HZ, 0, 0..=9);
    floor_linear!(log2(HZ), 0, 0..=9);
    floor_linear!(1e40 / HZ, 0, 0..=9);
    floor_linear!(1 / HZ, 0, 0..=9, shift = 15);
    floor_linear!(GAIN, 0, 0..=9);
}
