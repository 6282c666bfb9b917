//! Once its buffers have grown, the simulator allocates nothing.

use lotstream_engine::spec::*;
use lotstream_engine::*;

struct ByProduct;

impl Rule for ByProduct {
    fn priority(&self, candidate: &Candidate<'_>) -> Priority {
        Priority::least(candidate.product_work_left())
    }

    fn ranking(&self, _: &Shop) -> Ranking {
        Ranking::ByProduct
    }
}

#[test]
fn evaluating_again_allocates_nothing() {
    for nested in [false, true] {
        let part = |name: &str| PartSpec::new(name, 30, vec![StepSpec::new("a", 2, 1), StepSpec::new("b", 1, 2)]);
        let mut top = part("top");
        if nested {
            (top.parts, top.kitting) = (vec![part("below")], Kitting::PerSublot);
        }
        let products = vec![ProductSpec::new("P", vec![top]), ProductSpec::new("Q", vec![part("other")])];
        let shop = Shop::new(ShopSpec::new("s", vec![MachineSpec::new("a"), MachineSpec::new("b")], products)).unwrap();
        let splits = [Split::Size(1), Split::Equal(2)].map(|split| Splits::uniform(&shop, &split).unwrap());
        let (mut simulator, mut order) = (Simulator::new(&shop), Vec::new());
        let mut round = || {
            for splits in &splits {
                simulator.set_splits(splits).unwrap();
                let run = simulator.simulate(&ByProduct);
                let score = run.score(Objective::Makespan);
                order.clear();
                order.extend(run.order());
                assert_eq!(simulator.evaluate(&order, Objective::Makespan), Ok(score));
            }
        };
        (0..5).for_each(|_| round());
        assert_eq!(allocation_counter::measure(round).count_total, 0);
    }
}
