//! What `Shop.run` does, in Rust, for `benches/python.py` to time beside it.
//!
//! Each line of its input has a number of runs and a rule. It answers with their CPU seconds and the makespan.

use std::error::Error;
use std::hint::black_box;

use cpu_time::ProcessTime;
use lotstream::{Chance, Reader, Registry, Simulator, Time};

fn main() -> Result<(), Box<dyn Error>> {
    let file = std::env::args().nth(1).ok_or("name a scenario")?;
    let shop = Reader::new().read(file)?.shop;
    let mut simulator = Simulator::new(&shop);
    simulator.set_chance(Chance::new(0, 0));
    for line in std::io::stdin().lines() {
        let line = line?;
        let (runs, rule) = line.split_once(' ').ok_or("give a number of runs and a rule")?;
        let runs: u32 = runs.parse()?;
        let rule = Registry::new().rule(rule)?;
        let mut makespan = Time::ZERO;
        let began = ProcessTime::now();
        for _ in 0..runs {
            makespan = black_box(simulator.simulate(&*rule).schedule()).makespan();
        }
        println!("{} {makespan}", began.elapsed().as_secs_f64());
    }
    Ok(())
}
