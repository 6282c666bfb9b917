//! Rules, observers, replay and schedules.

use std::cmp::Ordering;
use std::sync::{Arc, Mutex};

use lotstream::{
    Alternative, Candidate, Decision, Event, Floor, Formula, Metric, Objective, Observer, OperationId, Priority,
    Ranking, Reader, Registry, ReplayError, Routing, Rule, RuleError, Shop, Simulator, Splits, Status, Time, Turn,
};

use crate::{at, first_come_first_served, pump};

/// Three jobs of 3, 1 and 2 on one machine.
fn three_jobs() -> Shop {
    let table = "product,part,quantity,machine,per_unit\nA,a,1,m,3\nB,b,1,m,1\nC,c,1,m,2\n";
    Reader::new().parse("three.csv", table).unwrap().shop
}

fn completions(rule: &dyn Rule) -> Vec<Time> {
    Simulator::new(&three_jobs()).simulate(rule).schedule().jobs().iter().map(|job| job.completed).collect()
}

/// Has only the method that a rule must have.
struct Shortest;

impl Rule for Shortest {
    fn priority(&self, candidate: &Candidate<'_>) -> Priority {
        Priority::least(candidate.run_time())
    }
}

/// Has every method.
struct Longest(Ranking);

impl Rule for Longest {
    fn priority(&self, candidate: &Candidate<'_>) -> Priority {
        if self.0 == Ranking::Changing { Priority::least(0) } else { self.fixed_priority(candidate) }
    }

    fn ranking(&self, _shop: &Shop) -> Ranking {
        self.0
    }

    fn fixed_priority(&self, candidate: &Candidate<'_>) -> Priority {
        Priority::most(candidate.run_time())
    }

    fn break_tie(&self, a: &Candidate<'_>, b: &Candidate<'_>) -> Ordering {
        b.run_time().cmp(&a.run_time())
    }
}

struct Slowest;

impl Routing for Slowest {
    fn priority(&self, alternative: &Alternative<'_>) -> Priority {
        Priority::most(alternative.run_time())
    }
}

#[test]
fn rules_of_ones_own() {
    assert_eq!(completions(&Shortest), [6, 1, 3].map(at));
    assert_eq!(Shortest.ranking(&pump()), Ranking::Changing);
    for ranking in [Ranking::Fixed, Ranking::ByProduct, Ranking::ByNextMachine, Ranking::BySetup, Ranking::Changing] {
        assert_eq!(completions(&Longest(ranking)), [3, 6, 5].map(at), "{ranking:?}");
    }
    assert_eq!(completions(&|_: &Candidate| Priority::least(0)), [3, 4, 6].map(at));
}

#[test]
fn formulas() {
    assert_eq!(completions(&Formula::new("2*run_time + winq").unwrap()), [6, 1, 3].map(at));
    assert_eq!(completions(&Formula::with_tie_breaks("quantity", &["0 - run_time"]).unwrap()), [3, 6, 5].map(at));
    assert!(Formula::variables().any(|(name, meaning)| name == "run_time" && !meaning.is_empty()));

    let Err(error) = Formula::new("1 + zzz") else { panic!("there is no such variable") };
    assert_eq!((error.formula(), error.span()), ("1 + zzz", 4..7));
    assert!(error.to_string().contains(error.cause()) && error.to_string().contains(error.remedy()));
}

#[test]
fn the_registry() {
    let mut registry = Registry::default();
    let rules = "twkr mtwkr mwkr lwkr spt lpt fifo random mopnr winq pt-winq-npt least-setup ect edd slack cr mod atc";
    for name in rules.split(' ') {
        assert!(registry.rules().any(|(listed, _)| listed == name), "{name}");
        assert_eq!(completions(&*registry.rule(name).unwrap()).into_iter().max(), Some(at(6)), "{name}");
    }
    for name in ["earliest-finish", "fastest", "least-work", "least-setup", "first"] {
        assert!(registry.routings().any(|(listed, _)| listed == name) && registry.routing(name).is_ok(), "{name}");
    }
    assert_eq!((Registry::DEFAULT_RULE, Registry::DEFAULT_ROUTING), ("twkr", "earliest-finish"));

    registry.add("lpt", "in place of the built-in one", Shortest).add_routing("slowest", "longest run", Slowest);
    assert_eq!(completions(&*registry.rule("LPT").unwrap()), [6, 1, 3].map(at));
    assert!(registry.routings().any(|listed| listed == ("slowest", "longest run")));
    assert!(matches!(registry.rule("zzz"), Err(RuleError::Unknown(_))));
    assert!(matches!(registry.rule("1 + * 2"), Err(RuleError::Formula(_))));
    assert!(registry.routing("zzz").is_err());
}

#[test]
fn what_a_rule_sees_at_the_first_decision() {
    let seen = Mutex::new(0);
    let rule = |c: &Candidate<'_>| {
        if c.now() == Time::ZERO {
            assert_eq!((c.product().name(), c.part().name(), c.machine().name()), ("pump", "shaft", "lathe"));
            assert_eq!((c.arrived(), c.release(), c.due(), c.weight()), (at(0), at(0), Some(at(20)), 2.0));
            assert_eq!((c.quantity(), c.run_time(), c.setup(), c.steps_left()), (2, at(4), at(3), 2));
            assert_eq!((c.work_left(), c.route_work(), c.path_left()), (at(7), at(7), at(17)));
            assert_eq!((c.product_work_left(), c.product_path_left()), (at(24), at(17)));
            assert_eq!((c.next_run_time(), c.work_in_next_queue()), (at(3), at(0)));
            assert_eq!((c.queue_length(), c.queue_work(), c.kit_size(), c.parts_missing()), (2, at(8), 1, 1));
            assert!((0.0..1.0).contains(&c.random()));
            *seen.lock().unwrap() += 1;
        }
        Priority::least(0)
    };
    assert_eq!(Simulator::new(&pump()).simulate(&rule).makespan(), at(24));
    assert!(*seen.lock().unwrap() >= 2);
}

#[test]
fn routing() {
    let text = r#"Scenario(machines: [(name: "new"), (name: "old")], products: [(name: "A", parts: [
        (name: "a", quantity: 2, route: [
            (machine: "new", setup: 1, per_unit: 2, alternatives: [(machine: "old", setup: 3, per_unit: 5)])])])])"#;
    let mut simulator = Simulator::new(&Reader::new().parse("two.ron", text).unwrap().shop);
    assert_eq!(simulator.simulate(&Shortest).makespan(), at(5));

    simulator.set_routing(Arc::new(|a: &Alternative<'_>| {
        let expected = if a.machine().name() == "new" { [1, 4, 5] } else { [3, 10, 13] };
        assert_eq!([a.setup(), a.run_time(), a.expected_finish()], expected.map(at));
        assert_eq!((a.part().name(), a.now(), a.queue_length(), a.queue_work()), ("a", at(0), 0, at(0)));
        Slowest.priority(a)
    }));
    assert_eq!(simulator.simulate(&Shortest).makespan(), at(13));
    assert_eq!(simulator.replay(&[Turn::new(0)]).unwrap().makespan(), at(5));
    assert_eq!(simulator.replay(&[Turn::on(0, 1, 0)]).unwrap().makespan(), at(13));
}

#[derive(Default)]
struct Log(Vec<String>);

impl Observer for Log {
    fn observe(&mut self, event: &Event<'_>, floor: &Floor<'_>) {
        let name = |OperationId { job, part, sublot, step, .. }| format!("{job}.{part}.{sublot}.{step}");
        let line = match *event {
            Event::Released { job, .. } => format!("released {job}"),
            Event::Queued { operation, machine, .. } => format!("queued {} at {machine}", name(operation)),
            Event::Started(Decision { machine, unit, chosen, candidates, setup, setup_shared, .. }) => {
                assert_eq!(candidates[0].0, chosen);
                format!("started {} at {machine}.{unit} with setup {setup} {setup_shared}", name(chosen))
            }
            Event::Finished { operation, machine, .. } => format!("finished {} at {machine}", name(operation)),
            Event::Kitted { job, part, .. } => format!("kitted {job} {part:?}"),
            Event::Completed { job, .. } => format!("completed {job}"),
            _ => return,
        };
        self.0.push(format!("{}: {line}", floor.now()));
    }
}

#[test]
fn an_observer_is_told_of_each_event() {
    let mut log = Log::default();
    assert_eq!(Simulator::new(&pump()).observe(&Shortest, &mut log).makespan(), at(24));
    for line in [
        "0: released 0",
        "0: started 0.0.0.0 at 0.0 with setup 3 false",
        "7: finished 0.0.0.0 at 0",
        "7: queued 0.0.0.1 at 1",
        "7: started 0.0.1.0 at 0.0 with setup 0 true",
        "14: kitted 0 None",
        "24: completed 0",
    ] {
        assert!(log.0.iter().any(|logged| logged == line), "`{line}` is not in {:#?}", log.0);
    }
}

#[test]
fn an_operation_is_in_u_v_or_w_and_nowhere_else() {
    let mut first_sizes = None;
    let mut observer = |event: &Event<'_>, floor: &Floor<'_>| {
        let mut sizes = [0; 3];
        for status in [Status::Blocked, Status::Ready, Status::Done] {
            let set = match status {
                Status::Blocked => 0,
                Status::Ready => 1,
                Status::Done => 2,
            };
            sizes[set] = floor.count(status);
            assert_eq!(floor.operations(status).count(), sizes[set]);
        }
        assert_eq!(sizes.iter().sum::<usize>(), 4);
        if let Event::Started(_) = event {
            first_sizes.get_or_insert(sizes);
        }
    };
    Simulator::new(&pump()).observe(&Shortest, &mut observer);
    assert_eq!(first_sizes, Some([2, 2, 0]));
}

#[test]
fn replay() {
    let shop = pump();
    let mut simulator = Simulator::new(&shop);
    let run = simulator.simulate(&Shortest);
    let score = run.score(Objective::Tardiness);
    assert_eq!((score.value(), score.setup_time(), score.sublots()), (8.0, at(4), 2));
    let order: Vec<Turn> = run.order().collect();
    assert_eq!(order, run.schedule().order());
    assert_eq!(simulator.evaluate(&order, Objective::Tardiness), Ok(score));

    // The mill waits for the second sublot, sets up 11–12, and runs 12–15 and 15–18.
    let overtaken = simulator.replay(&[0, 1, 1, 0].map(Turn::new)).unwrap();
    assert_eq!(overtaken.makespan(), at(28));
    assert!(overtaken.score(Objective::Tardiness) > score);

    let mut fault = |order: &[Turn]| simulator.evaluate(order, Objective::Makespan).unwrap_err();
    assert!(matches!(fault(&order[..3]), ReplayError::Length { turns: 3_usize, operations: 4_usize, .. }));
    assert_eq!(fault(&[0, 0, 0, 1].map(Turn::new)), ReplayError::ExtraTurn(0_usize));
    assert_eq!(
        fault(&[Turn::on(1, 5, 0), Turn::new(0), Turn::new(0), Turn::new(1)]),
        ReplayError::NoSuchMachine(1_usize)
    );

    simulator.set_splits(&Splits::whole(&shop)).unwrap();
    assert!(simulator.set_splits(&[[1, 1]].into_iter().collect()).is_err());
    assert_eq!(simulator.simulate(&Shortest).makespan(), at(28));
    assert_eq!(simulator.shop().name(), "One pump");
}

#[test]
fn a_schedule() {
    let schedule = first_come_first_served(&pump());
    assert_eq!((schedule.shop().name(), schedule.splits().of(0)), ("One pump", &[2, 2][..]));
    assert_eq!((schedule.chance(), schedule.makespan(), schedule.verify()), (None, at(24), Ok(())));

    let milled = schedule.operations().iter().find(|operation| operation.machine() == 1).unwrap();
    assert_eq!((milled.id().sublot, milled.id().step, milled.unit(), milled.quantity()), (0, 1, 0, 2));
    assert_eq!([milled.arrived(), milled.setup_start(), milled.start(), milled.end()], [7, 7, 8, 11].map(at));
    assert_eq!((milled.setup_time(), milled.run_time()), (at(1), at(3)));

    let job = schedule.jobs()[0];
    assert_eq!((job.product, job.arrival, job.waited_for, job.warmup), (0, None, 0, false));
    assert_eq!([job.release, job.kitted, job.assembly_start, job.completed], [0, 14, 14, 24].map(at));
    assert_eq!((job.due, job.lateness(), job.kit_wait), (Some(at(20)), Some(at(4)), at(0)));

    let mill = schedule.loads()[1];
    assert_eq!([mill.open, mill.run, mill.setup, mill.broken, mill.idle], [24, 6, 1, 0, 17].map(at));
    assert_eq!(mill.share(mill.run), 0.25);

    let metrics = [
        Metric::Makespan,
        Metric::MeanFlowTime,
        Metric::Tardiness,
        Metric::Late,
        Metric::SetupTime,
        Metric::MeanKitWait,
    ];
    assert_eq!(metrics.map(|metric| schedule.metric(metric)), [24.0, 24.0, 8.0, 1.0, 4.0, 0.0]);
    let objectives = [Objective::Makespan, Objective::Tardiness, Objective::Late, Objective::FlowTime];
    assert_eq!(objectives.map(|objective| schedule.score(objective).value()), [24.0, 8.0, 1.0, 24.0]);
}
