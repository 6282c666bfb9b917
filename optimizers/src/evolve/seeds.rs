//! The first formulas: each terminal alone, and the textbook rules as near as the terminals allow.

use super::sample::Sample;
use super::terminals::{AGE, TIME_TO_DUE, Terminal};
use super::tree::{BLOCK, Operator, Tree};

pub(super) fn seeds(terminals: &[Terminal], sample: &Sample) -> Vec<Tree> {
    let number = Tree::Number;
    let known = |name: &str| terminals.iter().position(|terminal| terminal.is(name)).map(Tree::Terminal);
    // One that is the same for all falls away in simplifying.
    let term = |name: &str| known(name).unwrap_or(number(0.0));
    let weight = || known("weight").unwrap_or(number(1.0));
    let run = || term("run_time");
    let usual_run = sample.glimpse(&run())[BLOCK / 2];
    let at_least_zero = |tree: Tree| tree.with(Operator::Max, number(0.0));
    // It grows with the time that is to spare, as the inverse of ATC's index does.
    let patience = |path: &str, waits: f32, runs: f32| {
        at_least_zero(term(TIME_TO_DUE) - number(waits) * term(path)) + number(runs * usual_run)
    };
    let next_two = || number(2.0) * run() + term("winq") + term("next_run_time");
    let with_setup = || run() + term("setup");
    let product = || term("product_work_left") + number(3.0) * run() + number(4.0) * term("setup");

    let mut seeds = vec![
        run(),
        next_two() + number(2.0) * term("setup"),
        with_setup() / weight(),
        with_setup() + term("winq"),
        with_setup() + term("winq") - term(AGE),
        with_setup() + term("winq") + term("slack"),
        with_setup() * term("product_work_left"),
        with_setup() / term("work_left"),
        product() / weight(),
        term(TIME_TO_DUE) / term("path_left"),
        run().with(Operator::Max, run() * term(TIME_TO_DUE) / term("path_left")),
        with_setup() / weight() * patience("path_left", 2.0, 3.0),
        next_two() / weight() * patience("path_left", 2.0, 3.0),
        product() / weight() * patience("product_path_left", 2.0, 10.0),
    ];
    seeds.extend((1..terminals.len()).map(Tree::Terminal));
    seeds.extend(["work_left", "path_left", "steps_left", "waited", AGE].map(|name| number(0.0) - term(name)));
    seeds
}
