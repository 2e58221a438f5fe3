//! Checks a compiler of one's own: here, the reference with one optimisation too many.

use whilecheck::imp::{BExp, Com, Instr, ccomp};
use whilecheck::{Check, Imp};

fn main() -> Result<(), whilecheck::Error> {
    let optimising = |program: &Com| -> Vec<Instr> {
        match program {
            Com::While(BExp::Bc(_), _) => Vec::new(),
            _ => ccomp(program),
        }
    };
    Check::new().compiler(Imp, optimising).map(|summary| println!("{summary:?}"))
}
