//! Derives the constants of a printer in the style of James Anhalt's, and checks it.
//!
//! It turns `n` into `n / 10^4` with 32 bits after the point. The whole part is the first pair of
//! digits, and each multiplication of the fraction by 100 gives the next.

use floorgen::region::Region;

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

struct Printer {
    multiplier: u64,
    addend: i64,
    shift: u32,
}

impl Printer {
    fn derive() -> Outcome<Self> {
        let region = Region::between_ceilings(&"2^32 / 10^4".parse()?, &"0..10^6".parse()?)?;
        let found = region.smallest().ok_or("no constants exist")?;
        Ok(Self {
            multiplier: found.multiplier.try_into()?,
            addend: found.addend_min.try_into()?,
            shift: found.shift,
        })
    }

    fn pairs(&self, n: u64) -> [u64; 3] {
        let mut fixed = (n * self.multiplier).wrapping_add_signed(self.addend) >> self.shift;
        [(); 3].map(|()| {
            let pair = fixed >> 32;
            fixed = (fixed & 0xFFFF_FFFF) * 100;
            pair
        })
    }
}

fn main() -> Outcome<()> {
    let printer = Printer::derive()?;
    println!("fixed point: (n * {} + {}) >> {}", printer.multiplier, printer.addend, printer.shift);
    for n in 0..1_000_000 {
        let [high, middle, low] = printer.pairs(n);
        assert_eq!(format!("{high:02}{middle:02}{low:02}"), format!("{n:06}"));
    }
    println!("every number of up to six digits is printed right");
    Ok(())
}

#[test]
fn prints_every_number() -> Outcome<()> {
    main()
}
