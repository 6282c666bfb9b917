//! Times the simulator, beside bare loops that do the least possible. `benches/run.sh` runs this
//! next to the peers. Alone: `cargo bench --bench simulator -- JOB_SHOP_FILE`.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hint::black_box;
use std::time::{Duration, Instant};

use lotstream::generate::Dynamic;
use lotstream::spec::{MachineSpec, PartSpec, ProductSpec, ShopSpec, StepSpec};
use lotstream::{Chance, Formula, Objective, Reader, Registry, Rule, Shop, Simulator, Split};
use serde_json::{Value, json};

/// The seconds of one call, in the quickest of five batches. A call that takes a second is not repeated.
fn seconds<T>(mut call: impl FnMut() -> T) -> f64 {
    let mut quickest = f64::INFINITY;
    for _ in 0..5 {
        let (began, mut calls) = (Instant::now(), 0.0);
        while began.elapsed() < Duration::from_millis(30) {
            black_box(call());
            calls += 1.0;
        }
        quickest = quickest.min(began.elapsed().as_secs_f64() / calls);
        if quickest > 1.0 {
            break;
        }
    }
    quickest
}

/// A job shop as nothing but machines and times.
struct Bare {
    steps: Vec<(usize, i64)>,
    /// Where each job's steps begin, and where the last one's end.
    starts: Vec<usize>,
    next: Vec<usize>,
    ready: Vec<i64>,
    free: Vec<i64>,
    queues: Vec<BinaryHeap<Reverse<(i64, usize)>>>,
    events: BinaryHeap<Reverse<(i64, usize)>>,
    stirred: Vec<usize>,
}

impl Bare {
    fn new(shop: &Shop) -> Bare {
        let machine = |name: &str| {
            shop.machines().iter().position(|machine| machine.name() == name).expect("the shop is checked")
        };
        let (mut steps, mut starts) = (Vec::new(), vec![0]);
        for product in &shop.spec().products {
            steps.extend(
                product.parts[0]
                    .route
                    .iter()
                    .map(|step| (machine(&step.choices[0].machine), step.choices[0].per_unit.ticks())),
            );
            starts.push(steps.len());
        }
        let (machines, next) = (shop.machines().len(), starts.clone());
        let queues = vec![BinaryHeap::new(); machines];
        Bare {
            steps,
            ready: vec![0; starts.len()],
            starts,
            next,
            free: vec![0; machines],
            queues,
            events: BinaryHeap::new(),
            stirred: Vec::new(),
        }
    }

    fn replay(&mut self, order: &[usize]) -> i64 {
        self.next.copy_from_slice(&self.starts);
        self.ready.fill(0);
        self.free.fill(0);
        for &job in order {
            let (machine, time) = self.steps[self.next[job]];
            self.next[job] += 1;
            self.ready[job] = self.ready[job].max(self.free[machine]) + time;
            self.free[machine] = self.ready[job];
        }
        self.free.iter().copied().max().unwrap_or(0)
    }

    fn enqueue(&mut self, job: usize) {
        if self.next[job] < self.starts[job + 1] {
            let (machine, time) = self.steps[self.next[job]];
            self.queues[machine].push(Reverse((time, job)));
            self.stirred.push(machine);
        }
    }

    /// Shortest step first.
    fn simulate(&mut self) -> i64 {
        self.next.copy_from_slice(&self.starts);
        self.free.fill(0);
        (0..self.starts.len() - 1).for_each(|job| self.enqueue(job));
        let mut now = 0;
        loop {
            while let Some(machine) = self.stirred.pop() {
                if self.free[machine] <= now
                    && let Some(Reverse((time, job))) = self.queues[machine].pop()
                {
                    self.free[machine] = now + time;
                    self.events.push(Reverse((now + time, job)));
                }
            }
            let Some(&Reverse((time, _))) = self.events.peek() else { return now };
            now = time;
            while let Some(&Reverse((_, job))) = self.events.peek().filter(|event| event.0.0 == now) {
                self.events.pop();
                self.stirred.push(self.steps[self.next[job]].0);
                self.next[job] += 1;
                self.enqueue(job);
            }
        }
    }
}

fn rule(name: &str) -> std::sync::Arc<dyn Rule> {
    Registry::new().rule(name).expect("it is a rule")
}

fn speeds(shop: &Shop) -> Value {
    let (mut simulator, mut bare, [spt, twkr]) = (Simulator::new(shop), Bare::new(shop), ["spt", "twkr"].map(rule));
    let schedule = simulator.simulate(&*spt).schedule();
    let (order, makespan) = (schedule.order(), schedule.makespan().ticks());
    let jobs: Vec<usize> = order.iter().map(|turn| turn.sublot()).collect();
    assert_eq!((bare.simulate(), bare.replay(&jobs)), (makespan, makespan), "all do the same work");
    json!({
        "operations": order.len(),
        "makespan": schedule.makespan().as_f64(),
        "spt": seconds(|| simulator.simulate(&*spt).makespan()),
        "twkr": seconds(|| simulator.simulate(&*twkr).makespan()),
        "bare_simulation": seconds(|| bare.simulate()),
        "replay": seconds(|| simulator.evaluate(&order, Objective::Makespan)),
        "bare_replay": seconds(|| bare.replay(black_box(&jobs))),
    })
}

fn formulas(shops: &[&Shop]) -> Value {
    let twins: [(&str, &[&str]); 6] = [
        ("spt", &["run_time"]),
        ("mwkr", &["0 - work_left"]),
        ("twkr", &["product_work_left", "0 - work_left"]),
        ("pt-winq-npt", &["2*run_time + winq + next_run_time"]),
        ("least-setup", &["setup"]),
        ("cr", &["(due - now) / path_left"]),
    ];
    let ratios = |(name, texts): (&str, &[&str])| {
        let (built_in, formula) =
            (rule(name), Formula::with_tie_breaks(texts[0], &texts[1..]).expect("it is a formula"));
        let ratio = |shop: &&Shop| {
            let mut simulator = Simulator::new(shop);
            seconds(|| simulator.simulate(&formula).makespan()) / seconds(|| simulator.simulate(&*built_in).makespan())
        };
        json!({"rule": name, "formula": texts.join("; then "), "ratios": shops.iter().map(ratio).collect::<Vec<_>>()})
    };
    twins.into_iter().map(ratios).collect()
}

/// Ten machines, and everything there at time 0, so that the queues grow with the shop. Each product
/// has a due date and `parts` parts of two sublots, with setups.
fn crowded(operations: usize, parts: usize) -> Shop {
    let mut state = 1_u64;
    let mut draw = |below: i32| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as i32 % below
    };
    let mut product = |index: usize| {
        let mut part = |index: usize| {
            let mut part = PartSpec::new(
                index.to_string(),
                2,
                (0..10).map(|_| StepSpec::new(draw(10).to_string(), draw(20), 1 + draw(99))).collect(),
            );
            part.split = Split::Equal(2);
            part
        };
        let mut product = ProductSpec::new(index.to_string(), (0..parts).map(&mut part).collect());
        product.due = Some(draw(6 * operations as i32).into());
        product
    };
    let machines = (0..10).map(|machine| MachineSpec::new(machine.to_string())).collect();
    Shop::new(ShopSpec::new("crowded", machines, (0..operations / 20 / parts).map(&mut product).collect()))
        .expect("it is a shop")
}

fn scaling() -> Value {
    let [many, few] = [false, true]
        .map(|few| [10_000, 100_000].map(|operations| crowded(operations, if few { operations / 100 } else { 2 })));
    let row = |(name, _): (&str, &str)| {
        let rule = rule(name);
        let growth = |shops: &[Shop; 2]| {
            let [small, large] = shops.each_ref().map(|shop| {
                let mut simulator = Simulator::new(shop);
                seconds(|| simulator.simulate(&*rule).makespan())
            });
            json!({"time": large / small, "seconds": large})
        };
        let [small, large] = many.each_ref().map(|shop| {
            allocation_counter::measure(|| _ = black_box(Simulator::new(shop).simulate(&*rule).makespan())).bytes_max
        });
        json!({"rule": name, "many_products": growth(&many), "five_products": growth(&few), "memory": large as f64 / small as f64})
    };
    Registry::new().rules().map(row).collect()
}

fn arrivals() -> Value {
    let row = |arrivals: u32| {
        let mut recipe = Dynamic::default();
        recipe.arrivals = arrivals;
        let (mut simulator, rule) =
            (Simulator::new(&recipe.generate(0).expect("the settings are sound")), rule("pt-winq-npt"));
        let mut run = || {
            simulator.set_chance(Chance::new(0, 0));
            simulator.simulate(&*rule).order().len()
        };
        json!({"arrivals": arrivals, "operations": run(), "seconds": seconds(run)})
    };
    [18_000, 180_000].into_iter().map(row).collect()
}

fn main() -> Result<(), lotstream::ReadError> {
    let Some(file) = std::env::args().skip(1).find(|argument| !argument.starts_with('-')) else {
        println!("skipped: give a job-shop file, such as ta41");
        return Ok(());
    };
    let shop = Reader::new().read(file)?.shop;
    let (speeds, formulas) = (speeds(&shop), formulas(&[&crowded(600, 2), &crowded(10_000, 2)]));
    println!("{}", json!({"speeds": speeds, "formulas": formulas, "scaling": scaling(), "arrivals": arrivals()}));
    Ok(())
}
