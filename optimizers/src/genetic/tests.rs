use lotstream_engine::spec::*;
use lotstream_engine::{Shop, Simulator, Splits};
use rand::RngExt;

use super::evolution::{Encoding, evolve, one_run_each, roulette};
use super::fitness::Fitness;
use super::integrated::{self, SplitAndOrder, SplitsAndOrders};
use super::orders::{self, Gene, Orders};
use super::settings::Genetics;
use super::splits;
use crate::log::Log;
use crate::random::{Random, seeded};
use crate::space::Space;
use crate::task::{Budget, Lots, Task, default_rule};
use crate::trial;
use crate::workers::Workers;

/// From the paper's notation: `2-1` is the first sublot of the second part.
fn order(text: &str) -> Vec<Gene> {
    let gene = |word: &str| {
        let (part, sublot) = word.split_once('-').unwrap();
        Gene { part: part.parse::<u32>().unwrap() - 1, sublot: sublot.parse::<u32>().unwrap() - 1, job: 0 }
    };
    text.split(' ').map(gene).collect()
}

fn shop(parts: Vec<PartSpec>) -> Shop {
    Shop::new(ShopSpec::new("s", vec![MachineSpec::new("m")], vec![ProductSpec::new("P", parts)])).unwrap()
}

fn part(name: usize, quantity: u32, steps: usize) -> PartSpec {
    PartSpec::new(name.to_string(), quantity, vec![StepSpec::new("m", 1, 1); steps])
}

#[test]
fn split_crossover_exchanges_the_parts_after_the_point() {
    let mut a: Splits = [vec![2, 2], vec![1, 1, 3], vec![2, 2, 3]].into_iter().collect();
    let mut b: Splits = [vec![1, 3], vec![2, 3], vec![3, 4]].into_iter().collect();
    splits::cross_at(&mut a, &mut b, 2);
    assert_eq!(a, [vec![2, 2], vec![1, 1, 3], vec![3, 4]].into_iter().collect());
    assert_eq!(b, [vec![1, 3], vec![2, 3], vec![2, 2, 3]].into_iter().collect());
}

#[test]
fn split_mutation_redraws_one_part_and_reaches_every_composition() {
    let space = Space::new(&Task::new(&shop(vec![part(1, 4, 1), part(2, 4, 1)])));
    let (mut random, mut seen) = (seeded(1), std::collections::BTreeSet::new());
    for _ in 0..500 {
        let mut splits = space.base.clone();
        space.mutate(&mut splits, &|genes, _| genes == 4, &mut random);
        assert!(splits.of(0) == [4] || splits.of(1) == [4]);
        seen.insert(splits.of(0).to_vec());
    }
    assert_eq!(seen.len(), 8, "4 has 2³ compositions");
}

#[test]
fn order_crossover_exchanges_one_parts_genes_in_place() {
    let (mut a, mut b) = (order("2-1 1-1 2-2 3-1 2-1 2-2"), order("3-1 2-2 2-2 2-1 1-1 2-1"));
    orders::exchange(&mut a, &mut b, 1);
    assert_eq!(a, order("2-2 1-1 2-2 3-1 2-1 2-1"));
    assert_eq!(b, order("3-1 2-1 2-2 2-1 1-1 2-2"));
}

#[test]
fn order_mutation_moves_a_span_to_the_front() {
    let mut genes = order("1-1 1-2 2-1 2-2 3-1 3-2");
    orders::move_to_front(&mut genes, 2, 4);
    assert_eq!(genes, order("2-1 2-2 3-1 1-1 1-2 3-2"));
}

#[test]
fn integrated_crossover_goes_one_for_one_below_twice_the_genes() {
    let mut a =
        SplitAndOrder { splits: [vec![1, 1, 3], vec![2]].into_iter().collect(), order: order("1-3 1-1 2-1 1-2") };
    let mut b = SplitAndOrder { splits: [vec![2, 3], vec![2]].into_iter().collect(), order: order("1-2 1-1 2-1") };
    integrated::cross_at(&mut a, &mut b, 0);
    assert_eq!((a.splits.of(0), a.order), (&[2, 3][..], order("1-2 1-1 2-1")));
    assert_eq!((b.splits.of(0), b.order), (&[1, 1, 3][..], order("1-3 1-1 1-2 2-1")));
}

#[test]
fn integrated_crossover_goes_k_for_one_and_the_rest_follows_the_last() {
    let (mut a, mut b) = (order("1-5 2-1 1-4 1-3 2-2 1-2 1-1"), order("2-2 1-2 2-1 1-1"));
    orders::exchange(&mut a, &mut b, 0);
    assert_eq!(a, order("1-2 2-1 1-1 2-2"));
    assert_eq!(b, order("2-2 1-5 1-4 2-1 1-3 1-2 1-1"));
}

#[test]
fn integrated_mutation_repairs_the_order() {
    let encoding = SplitsAndOrders(Space::new(&Task::new(&shop(vec![part(1, 5, 2), part(2, 2, 1)]))));
    let mut whole =
        SplitAndOrder { splits: [vec![2, 3], vec![2]].into_iter().collect(), order: order("1-2 1-1 2-1 1-2 1-1") };
    encoding.resplit(&mut whole, 0, &[5], &mut seeded(0));
    assert_eq!(whole.order, order("1-1 2-1 1-1"));
    encoding.resplit(&mut whole, 0, &[1, 4], &mut seeded(0));
    let (added, kept): (Vec<Gene>, Vec<Gene>) = whole.order.iter().partition(|gene| gene.sublot == 1);
    assert_eq!((added, kept), (order("1-2 1-2"), order("1-1 2-1 1-1")));
}

#[test]
fn the_wheel_weights_by_linear_rank() {
    let (mut random, mut wins) = (seeded(3), [0.0; 4]);
    (0..100_000).for_each(|_| wins[roulette(4, &mut random)] += 1e-5);
    for (share, expected) in wins.into_iter().zip([0.4_f64, 0.3, 0.2, 0.1]) {
        assert!((share - expected).abs() < 0.01, "{wins:?}");
    }
}

fn descendants<S: Encoding>(encoding: &S, random: &mut Random) -> Vec<S::Chromosome> {
    let (mut a, mut b, mut all) = (encoding.random(random), encoding.random(random), Vec::new());
    for _ in 0..10 {
        encoding.cross(&mut a, &mut b, random);
        all.extend([a.clone(), b.clone()]);
        encoding.mutate(&mut a, &|_, _| true, random);
        all.push(a.clone());
    }
    all
}

#[test]
fn every_child_is_valid() {
    for seed in 0..200 {
        let random = &mut seeded(seed);
        let mut parts: Vec<PartSpec> = (0..random.random_range(1..5))
            .map(|name| part(name, random.random_range(1..30), random.random_range(1..4)))
            .collect();
        for part in &mut parts {
            part.min_sublot = random.random_range(1..=part.quantity.min(3));
            part.max_sublots = random.random_bool(0.5).then(|| random.random_range(1..6));
        }
        let shop = shop(parts.clone());
        let space = Space::new(&Task { lots: Lots::ALL[seed as usize % 4], ..Task::new(&shop) });
        let check_splits = |splits: &Splits| {
            for (part, sizes) in parts.iter().zip(splits.iter()) {
                assert_eq!(sizes.iter().sum::<u32>(), part.quantity);
                assert!(
                    sizes.len() as u32 <= part.max_sublots.unwrap_or(10)
                        && sizes.iter().all(|&size| size >= part.min_sublot)
                );
                match space.lots {
                    Lots::Variable => {}
                    Lots::Equal => {
                        assert!(sizes[..sizes.len() - 1].iter().all(|&size| size == part.quantity / sizes.len() as u32))
                    }
                    Lots::None | Lots::Given => assert_eq!(sizes.len(), 1),
                }
            }
        };
        let check_order = |splits: &Splits, order: &[Gene]| {
            let mut counts: Vec<Vec<usize>> = splits.iter().map(|sizes| vec![0; sizes.len()]).collect();
            order.iter().for_each(|gene| counts[gene.part as usize][gene.sublot as usize] += 1);
            assert!(
                counts.iter().zip(&parts).all(|(counts, part)| counts.iter().all(|&count| count == part.route.len()))
            );
        };
        descendants(&space, random).iter().for_each(check_splits);
        let splits = space.draw_all(random);
        descendants(&Orders { shop: &shop, splits: &splits }, random)
            .iter()
            .for_each(|order| check_order(&splits, order));
        for SplitAndOrder { splits, order } in descendants(&SplitsAndOrders(space.clone()), random) {
            check_splits(&splits);
            check_order(&splits, &order);
        }
    }
}

/// The best split of four pieces, if only those with so many sublots are feasible.
fn best_with_feasible_count(count: usize) -> Option<Splits> {
    let task = Task { budget: Budget::iterations(3), ..Task::new(&shop(vec![part(1, 4, 1)])) };
    let workers = Workers::new(Some(1)).unwrap();
    let simulators = workers.per_thread(|| task.simulator());
    let rule = default_rule();
    let fitness = |simulator: &mut Simulator, splits: &Splits| {
        let run = trial::simulate(simulator, splits, &*rule).filter(|_| splits.of(0).len() == count);
        Fitness::of(run.map(|run| run.score(task.objective)))
    };
    let evaluate = one_run_each(&workers, &simulators, fitness);
    evolve(&Space::new(&task), Genetics::default(), &task, &mut Log::new(&mut |_| {}), evaluate).best
}

#[test]
fn an_infeasible_chromosome_never_wins() {
    assert_eq!(best_with_feasible_count(4).unwrap().of(0), [1, 1, 1, 1]);
    assert_eq!(best_with_feasible_count(5), None);
}
