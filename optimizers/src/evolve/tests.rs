use lotstream_rules::Formula;
use rand::RngExt;

use super::simplify::simplified;
use super::terminals::{Terminal, useful};
use super::tree::{BLOCK, Block, Operator, Tree};
use crate::random::{Random, seeded};

fn terminals() -> Vec<Terminal> {
    useful(&["run_time", "winq", "due - now"], &[vec![1.0, 2.0], vec![2.0, 1.0], vec![3.0, 1.0]])
}

#[test]
fn formulas_are_written_short() {
    let [run, winq, to_due] = [0, 1, 2].map(|index| move || Tree::Terminal(index));
    let number = Tree::Number;
    let cases = [
        (run() + run() + winq() + number(7.0), "2*run_time + winq"),
        (number(4.0) * run() + number(6.0) * winq(), "run_time + 1.5*winq"),
        (number(3.0) * run() * winq() / (number(2.0) * run()), "winq"),
        (number(1.0) - number(5.0) * run(), "0 - run_time"),
        (Tree::Root(Box::new(run() * winq())), "run_time*winq"),
        (run() - (to_due() - winq()), "run_time + winq - (due - now)"),
        (run() + number(2.0) / (winq() * to_due()), "run_time + 2/(winq*(due - now))"),
        ((number(2.0) * run() + number(6.0)) * winq(), "(run_time + 3)*winq"),
        (run().with(Operator::Min, run()) + number(0.1234) * winq(), "run_time + 0.12*winq"),
        (run() + Tree::Root(Box::new(number(9.0) * winq())), "run_time + 3*sqrt(winq)"),
        ((number(2.0) * run()).with(Operator::Max, number(8.0) * winq()), "max(run_time, 4*winq)"),
        (run() - run(), "0"),
    ];
    for (tree, text) in cases {
        assert_eq!(simplified(&tree).text(&terminals()), text);
    }
    assert_eq!((run() * to_due() + number(2.0)).size(&terminals()), 7);
}

/// Its numbers are powers of two, which sums and products seldom take past two digits.
fn any_tree(depth: u32, random: &mut Random) -> Tree {
    use Operator::*;
    match random.random_range(0..if depth == 0 { 4 } else { 16 }) {
        0 => Tree::Number(2.0),
        1..4 => Tree::Terminal(random.random_range(0..3)),
        kind => any_tree(depth - 1, random)
            .with([Add, Subtract, Multiply, Divide, Min, Max][kind % 6], any_tree(depth - 1, random)),
    }
}

#[test]
fn simplifying_keeps_the_order_and_gives_a_formula() {
    let random = &mut seeded(1);
    let columns: [Block; 3] = std::array::from_fn(|_| std::array::from_fn(|_| random.random_range(3.0..50.0)));
    let values = |tree: &Tree| {
        let mut values = [0.0; BLOCK];
        tree.evaluate(&columns, &mut values);
        values
    };
    let mut compared = 0;
    for _ in 0..2000 {
        let tree = any_tree(3, random);
        let short = simplified(&tree);
        let is_sound = |node: &&Tree| values(node).iter().all(|value| value.is_finite() && *value != 0.0);
        let is_rounded = |node: &&Tree| matches!(node, Tree::Number(number) if (number * 4.0).fract() != 0.0);
        if !tree.nodes().iter().all(is_sound) || short.nodes().iter().any(is_rounded) {
            continue;
        }
        let text = short.text(&terminals());
        assert!(Formula::new(&text).is_ok(), "{text}");
        for (long, short) in values(&tree).chunks(2).zip(values(&short).chunks(2)) {
            let is_clear = (long[0] - long[1]).abs() > 1e-2 * (1.0 + long[0].abs());
            assert!(!is_clear || (long[0] < long[1]) == (short[0] < short[1]), "{} as {text}", tree.text(&terminals()));
        }
        compared += 1;
    }
    assert!(compared > 1000);
}
