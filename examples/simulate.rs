//! Simulates a shop that is built in code, or the scenario that is named. It needs none of the cargo features.

use std::error::Error;

use lotstream::spec::{MachineSpec, NeedSpec, PartSpec, ProductSpec, ResourceSpec, ShopSpec, StepSpec};
use lotstream::{Reader, Registry, Shop, ShopError, Simulator, Split};

fn pump_shop() -> Result<Shop, ShopError> {
    let turning = StepSpec::new("lathe", 3, 2).needs([NeedSpec::new("turner")]);
    let milling = StepSpec::new("mill", 1, 3).transfer(2);
    let shaft = PartSpec::new("shaft", 4, vec![turning, milling]).split(Split::Equal(2));
    let pump = ProductSpec::new("pump", vec![shaft]).assembly(10).due(30);
    let machines = vec![MachineSpec::new("lathe"), MachineSpec::new("mill").count(2)];
    Shop::new(ShopSpec::new("pumps", machines, vec![pump]).resources([ResourceSpec::new("turner")]))
}

fn main() -> Result<(), Box<dyn Error>> {
    let shop = match std::env::args_os().nth(1) {
        Some(path) => Reader::new().read(path)?.shop,
        None => pump_shop()?,
    };
    let rule = Registry::new().rule("twkr")?;
    let schedule = Simulator::new(&shop).simulate(&*rule).schedule();
    println!("makespan {}", schedule.makespan());
    Ok(())
}
