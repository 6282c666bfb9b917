//! The exact type of every function, constant and public field. The compiler does the checking.

#![allow(dead_code, reason = "these functions only have to compile")]

use std::cmp::Ordering;
use std::ops::{Range, RangeInclusive};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use lotstream::generate::{Batches, Dynamic, GenerateError};
use lotstream::jiff::civil::{self, Date, DateTime, Weekday};
use lotstream::spec::{
    ArrivalSpec, BreakdownSpec, CalendarSpec, ChangeoverSpec, ChoiceSpec, Kitting, MachineSpec, PartSpec, ProductSpec,
    ShiftSpec, ShopSpec, StepSpec,
};
use lotstream::{
    Alternative, Bilevel, Breach, Budget, Candidate, Cause, Chance, Clock, Decision, Distribution, Event, Flaw, Floor,
    Format, Formula, FormulaError, Genetics, Hybrid, Integrated, Job, Link, Load, Lots, LowerBound, Machine, Metric,
    Moment, NamedFormula, Objective, Observer, Operation, OperationId, OptimizeError, Optimizer, Outcome, Part, Plan,
    Priority, Problem, Product, Ranking, ReadError, Reader, Registry, ReplayError, Report, Routing, Rule, RuleError,
    Run, Sample, Scenario, Schedule, Score, Search, Shop, ShopError, Simulator, Split, SplitError, Splits, Status,
    Stop, Task, Time, TimeUnit, Turn, UnknownName, Violation, WriteError, Written,
};

const _: fn(Registry) -> ExitCode = lotstream::command_line;
const _: fn(&Schedule) -> String = lotstream::snapshot;
const _: fn(&Shop, &str, Vec<u8>) -> Result<Result<Plan, Vec<Violation>>, ReadError> = lotstream::verify_json;

const _: [Time; 3] = [Time::ZERO, Time::MAX, Time::from_ticks(1)];
const _: i64 = Time::MAX.ticks();
const _: [&str; 2] = [Registry::DEFAULT_RULE, Registry::DEFAULT_ROUTING];
const _: Duration = Search::DEFAULT_TIME;
const _: &[Format] = Format::ALL;
const _: &[Lots] = Lots::ALL;
const _: &[Metric] = Metric::ALL;
const _: &[Objective] = Objective::ALL;
const _: &[TimeUnit] = TimeUnit::ALL;

const _: fn(f64) -> Time = Time::from_f64;
const _: fn(Time) -> f64 = Time::as_f64;
const _: fn(i64) -> Time = Time::from_ticks;
const _: fn(Time) -> i64 = Time::ticks;
const _: fn(TimeUnit) -> &'static str = TimeUnit::name;
const _: fn(TimeUnit) -> i64 = TimeUnit::seconds;
const _: fn(&Clock) -> DateTime = Clock::start;
const _: fn(&Clock) -> TimeUnit = Clock::unit;
const _: fn(&Clock, DateTime) -> Time = Clock::time;
const _: fn(&Clock, Time) -> Option<DateTime> = Clock::date;
const _: fn(u64, u32) -> Chance = Chance::new;
const _: fn(&Chance) -> u64 = Chance::seed;
const _: fn(&Chance) -> u32 = Chance::replication;
const _: fn(&Distribution) -> f64 = Distribution::mean;
const _: fn(Objective) -> &'static str = Objective::name;
const _: fn(Metric) -> &'static str = Metric::name;
const _: fn(&Score) -> f64 = Score::value;
const _: fn(&Score) -> Time = Score::setup_time;
const _: fn(&Score) -> usize = Score::sublots;
const _: fn(&Split, &Part) -> Vec<u32> = Split::sizes;
const _: fn(&Shop) -> Splits = Splits::given;
const _: fn(&Shop) -> Splits = Splits::whole;
const _: fn(&Shop, &Split) -> Result<Splits, SplitError> = Splits::uniform;
const _: fn(&Splits, usize) -> &[u32] = Splits::of;
const _: fn(&mut Splits, usize, &[u32]) = Splits::set;

const _: fn(String, Vec<MachineSpec>, Vec<ProductSpec>) -> ShopSpec = ShopSpec::new;
const _: fn(String) -> MachineSpec = MachineSpec::new;
const _: fn(String, String, Time) -> ChangeoverSpec = ChangeoverSpec::new;
const _: fn(Distribution, Distribution) -> BreakdownSpec = BreakdownSpec::new;
const _: fn(String, Vec<ShiftSpec>) -> CalendarSpec = CalendarSpec::new;
const _: fn(Vec<Weekday>, civil::Time, civil::Time) -> ShiftSpec = ShiftSpec::new;
const _: fn(String, Vec<PartSpec>) -> ProductSpec = ProductSpec::new;
const _: fn(Distribution, u32) -> ArrivalSpec = ArrivalSpec::new;
const _: fn(String, u32, Vec<StepSpec>) -> PartSpec = PartSpec::new;
const _: fn(String, Time, Time) -> StepSpec = StepSpec::new;
const _: fn(Vec<ChoiceSpec>) -> StepSpec = StepSpec::among;
const _: fn(String, Time, Time) -> ChoiceSpec = ChoiceSpec::new;

const _: fn(ShopSpec) -> Result<Shop, ShopError> = Shop::new;
const _: fn(&Shop) -> &ShopSpec = Shop::spec;
const _: fn(&Shop, &Splits) -> ShopSpec = Shop::spec_with;
const _: fn(&Shop) -> &str = Shop::name;
const _: fn(&Shop) -> Option<Clock> = Shop::clock;
const _: fn(&Shop) -> &[Machine] = Shop::machines;
const _: fn(&Shop) -> &[Product] = Shop::products;
const _: fn(&Shop) -> &[Part] = Shop::parts;
const _: fn(&Shop) -> bool = Shop::has_chance;
const _: fn(&Shop) -> bool = Shop::has_due_dates;
const _: fn(&Shop, &Splits) -> Vec<f64> = Shop::offered_load;
const _: fn(&Machine) -> &str = Machine::name;
const _: fn(&Machine) -> usize = Machine::count;
const _: fn(&Product) -> &str = Product::name;
const _: fn(&Product) -> Range<usize> = Product::parts;
const _: fn(&Product) -> Range<usize> = Product::jobs;
const _: fn(&Product) -> bool = Product::repeats;
const _: fn(&Product) -> Time = Product::assembly;
const _: fn(&Product) -> f64 = Product::weight;
const _: fn(&Part) -> &str = Part::name;
const _: fn(&Part) -> usize = Part::product;
const _: fn(&Part) -> Option<usize> = Part::parent;
const _: fn(&Part) -> u32 = Part::quantity;
const _: fn(&Part) -> usize = Part::step_count;
const _: fn(&Part) -> u32 = Part::min_sublot;
const _: fn(&Part) -> u32 = Part::most_sublots;
const _: fn(&ShopError) -> &[Problem] = ShopError::problems;
const _: fn(&Problem) -> &str = Problem::cause;
const _: fn(&Problem) -> &str = Problem::remedy;

const _: fn(&Shop) -> Simulator = Simulator::new;
const _: fn(&Simulator) -> &Shop = Simulator::shop;
const _: fn(&mut Simulator, &Splits) -> Result<(), SplitError> = Simulator::set_splits;
const _: fn(&mut Simulator, Arc<dyn Routing>) = Simulator::set_routing;
const _: fn(&mut Simulator, u64) = Simulator::set_planned;
const _: fn(&mut Simulator, Chance) = Simulator::set_chance;
const _: for<'a> fn(&'a mut Simulator, &dyn Rule) -> Run<'a> = Simulator::simulate;
const _: for<'a> fn(&'a mut Simulator, &dyn Rule, &mut dyn Observer) -> Run<'a> = Simulator::observe;
const _: for<'a> fn(&'a mut Simulator, &[Turn]) -> Result<Run<'a>, ReplayError> = Simulator::replay;
const _: fn(&mut Simulator, &[Turn], Objective) -> Result<Score, ReplayError> = Simulator::evaluate;
const _: fn(usize) -> Turn = Turn::new;
const _: fn(usize, usize, usize) -> Turn = Turn::on;
const _: fn(&Turn) -> usize = Turn::sublot;
const _: fn(&Turn) -> Option<(usize, usize)> = Turn::place;
const _: fn(&Schedule) -> &Shop = Schedule::shop;
const _: fn(&Schedule) -> &Splits = Schedule::splits;
const _: fn(&Schedule) -> Option<Chance> = Schedule::chance;
const _: fn(&Schedule) -> &[Operation] = Schedule::operations;
const _: fn(&Schedule) -> &[Job] = Schedule::jobs;
const _: fn(&Schedule) -> Time = Schedule::makespan;
const _: fn(&Schedule) -> Vec<Turn> = Schedule::order;
const _: fn(&Schedule, Objective) -> Score = Schedule::score;
const _: fn(&Schedule, Metric) -> f64 = Schedule::metric;
const _: fn(&Schedule) -> Vec<Load> = Schedule::loads;
const _: fn(&Schedule) -> Vec<Link> = Schedule::critical_path;
const _: fn(&Schedule) -> Result<(), Vec<Violation>> = Schedule::verify;
const _: fn(&Operation) -> OperationId = Operation::id;
const _: fn(&Operation) -> usize = Operation::machine;
const _: fn(&Operation) -> usize = Operation::unit;
const _: fn(&Operation) -> u32 = Operation::quantity;
const _: fn(&Operation) -> Time = Operation::arrived;
const _: fn(&Operation) -> Time = Operation::setup_start;
const _: fn(&Operation) -> Time = Operation::start;
const _: fn(&Operation) -> Time = Operation::end;
const _: fn(&Operation) -> Time = Operation::setup_time;
const _: fn(&Operation) -> Time = Operation::run_time;
const _: fn(&Job) -> Option<Time> = Job::lateness;
const _: fn(&Load, Time) -> f64 = Load::share;
const _: fn(Breach) -> &'static str = Breach::name;
const _: fn(&Shop, &Splits, Option<Chance>) -> LowerBound = LowerBound::for_splits;
const _: fn(&Shop) -> LowerBound = LowerBound::for_any_split;
const _: fn(&LowerBound) -> Time = LowerBound::makespan;
const _: fn(&LowerBound, Objective) -> f64 = LowerBound::value;
const _: fn(&LowerBound, Objective, Score) -> bool = LowerBound::is_reached;

const _: fn(f64) -> Priority = Priority::least;
const _: fn(Time) -> Priority = Priority::most;
const _: fn(Priority, Priority) -> Priority = Priority::then;
const _: fn(&Priority) -> f64 = Priority::value;
const _: fn(&Priority) -> f64 = Priority::tie_break;
const _: fn(&str) -> Result<Formula, FormulaError> = Formula::new;
const _: fn(&str, &[String]) -> Result<Formula, FormulaError> = Formula::with_tie_breaks;
const _: fn(&Formula, &Candidate<'_>) -> Priority = Formula::priority;
const _: fn(&Formula, &Shop) -> Ranking = Formula::ranking;
const _: fn(&Formula, &Candidate<'_>) -> Priority = Formula::fixed_priority;
const _: fn(&Formula, &Candidate<'_>, &Candidate<'_>) -> Ordering = Formula::break_tie;
const _: fn(&FormulaError) -> &str = FormulaError::formula;
const _: fn(&FormulaError) -> Range<usize> = FormulaError::span;
const _: fn(&FormulaError) -> &str = FormulaError::cause;
const _: fn(&FormulaError) -> &str = FormulaError::remedy;
const _: fn() -> Registry = Registry::new;
const _: for<'a> fn(&'a mut Registry, &str, &str, Formula) -> &'a mut Registry = Registry::add;
const _: for<'a> fn(&'a mut Registry, &str, &str, fn(&Alternative<'_>) -> Priority) -> &'a mut Registry =
    Registry::add_routing;
const _: fn(&Registry, &str) -> Result<Arc<dyn Rule>, RuleError> = Registry::rule;
const _: fn(&Registry, &str) -> Result<Arc<dyn Routing>, UnknownName> = Registry::routing;

const _: fn(Lots) -> &'static str = Lots::name;
const _: fn(Stop) -> &'static str = Stop::name;
const _: fn(Duration) -> Budget = Budget::time;
const _: fn(u64) -> Budget = Budget::iterations;
const _: fn(&Shop) -> Task = Task::new;
const _: fn(&Task) -> LowerBound = Task::lower_bound;
const _: fn(&Search, &Task) -> Result<Outcome, OptimizeError> = Search::optimize;
const _: fn(&Search, &Task, &mut dyn FnMut(&Sample)) -> Result<Outcome, OptimizeError> = Search::optimize_watched;
const _: fn(&Genetics) -> Result<(), OptimizeError> = Genetics::check;
const _: fn(&Bilevel) -> Result<(), OptimizeError> = Bilevel::check;
const _: fn(&Task, Schedule) -> Outcome = Outcome::new;
const _: fn(&Outcome) -> bool = Outcome::is_optimal;
const _: fn(String, String) -> OptimizeError = OptimizeError::new;
const _: fn(&OptimizeError) -> &str = OptimizeError::setting;

const _: fn(Format) -> &'static str = Format::name;
const _: fn(&Path) -> Option<Format> = Format::of_path;
const _: fn() -> Reader = Reader::new;
const _: fn(Reader, Format) -> Reader = Reader::format;
const _: fn(Reader, &str) -> Reader = Reader::encoding;
const _: fn(&Reader, PathBuf) -> Result<Scenario, ReadError> = Reader::read;
const _: fn(&Reader, &str, Vec<u8>) -> Result<Scenario, ReadError> = Reader::parse;
const _: fn(&ReadError) -> &str = ReadError::file;
const _: fn(&ReadError) -> &[Flaw] = ReadError::flaws;
const _: fn(&Flaw) -> &str = Flaw::place;
const _: fn(&Flaw) -> &str = Flaw::cause;
const _: fn(&Flaw) -> &str = Flaw::remedy;
const _: fn(&Scenario) -> String = Scenario::to_ron;
const _: fn(&Scenario, Format) -> Result<Written, WriteError> = Scenario::write;
const _: fn(u32) -> Batches = Batches::paper;
const _: fn(u32, u32) -> Batches = Batches::shop;
const _: fn(&Batches, u64) -> Result<Shop, GenerateError> = Batches::generate;
const _: fn(&Dynamic, u64) -> Result<Shop, GenerateError> = Dynamic::generate;
const _: fn(Schedule) -> Report = Report::new;
const _: fn(&Report) -> &Schedule = Report::schedule;
const _: fn(&Report, usize) -> String = Report::to_text;
const _: fn(&Report) -> String = Report::to_json;
const _: fn(&Report) -> String = Report::to_html;
const _: fn(&Report) -> String = Report::to_svg;
const _: fn(&Report) -> Vec<u8> = Report::to_csv;
const _: fn(&Report) -> Result<Vec<u8>, WriteError> = Report::to_xlsx;

const _: [fn(usize) -> Cause; 5] = [Cause::Release, Cause::Operation, Cause::Transfer, Cause::Closed, Cause::Assembly];
const _: [fn(usize) -> ReplayError; 2] = [ReplayError::ExtraTurn, ReplayError::NoSuchMachine];
const _: [fn(u32) -> Split; 2] = [Split::Equal, Split::Size];
const _: fn(Vec<u32>) -> Split = Split::Sizes;
const _: fn(Time) -> Moment = Moment::At;
const _: fn(DateTime) -> Moment = Moment::Date;
const _: [fn(f64) -> Distribution; 2] = [Distribution::Fixed, Distribution::Exponential];
const _: [fn(f64, f64) -> Distribution; 2] = [Distribution::Uniform, Distribution::LogNormal];
const _: fn(f64, f64, f64) -> Distribution = Distribution::Triangular;
const _: fn(UnknownName) -> RuleError = RuleError::Unknown;
const _: fn(FormulaError) -> RuleError = RuleError::Formula;
const _: for<'a> fn(Decision<'a>) -> Event<'a> = |decision| Event::Started(decision);

fn event_fields(event: Event<'_>) -> (usize, Option<usize>, Option<OperationId>) {
    match event {
        Event::Released { job, .. } | Event::Completed { job, .. } => (job, None, None),
        Event::Kitted { job, part, .. } => (job, part, None),
        Event::Queued { operation, machine, .. } | Event::Finished { operation, machine, .. } => {
            (machine, None, Some(operation))
        }
        _ => (0, None, None),
    }
}

/// The views that borrow from a simulator.
fn views<'a>(_: &'a Simulator) {
    let _: fn(&Candidate<'a>) -> &'a Product = Candidate::product;
    let _: fn(&Candidate<'a>) -> &'a Part = Candidate::part;
    let _: fn(&Candidate<'a>) -> &'a Machine = Candidate::machine;
    let _: fn(&Candidate<'a>) -> Time = Candidate::now;
    let _: fn(&Candidate<'a>) -> Time = Candidate::arrived;
    let _: fn(&Candidate<'a>) -> u32 = Candidate::quantity;
    let _: fn(&Candidate<'a>) -> Time = Candidate::run_time;
    let _: fn(&Candidate<'a>) -> Time = Candidate::setup;
    let _: fn(&Candidate<'a>) -> u32 = Candidate::steps_left;
    let _: fn(&Candidate<'a>) -> Time = Candidate::work_left;
    let _: fn(&Candidate<'a>) -> Time = Candidate::route_work;
    let _: fn(&Candidate<'a>) -> Time = Candidate::path_left;
    let _: fn(&Candidate<'a>) -> Time = Candidate::product_work_left;
    let _: fn(&Candidate<'a>) -> Time = Candidate::product_path_left;
    let _: fn(&Candidate<'a>) -> Time = Candidate::next_run_time;
    let _: fn(&Candidate<'a>) -> Time = Candidate::work_in_next_queue;
    let _: fn(&Candidate<'a>) -> u32 = Candidate::queue_length;
    let _: fn(&Candidate<'a>) -> Time = Candidate::queue_work;
    let _: fn(&Candidate<'a>) -> Time = Candidate::release;
    let _: fn(&Candidate<'a>) -> Option<Time> = Candidate::due;
    let _: fn(&Candidate<'a>) -> f64 = Candidate::weight;
    let _: fn(&Candidate<'a>) -> u32 = Candidate::kit_size;
    let _: fn(&Candidate<'a>) -> u32 = Candidate::parts_missing;
    let _: fn(&Candidate<'a>) -> f64 = Candidate::random;

    let _: fn(&Alternative<'a>) -> &'a Machine = Alternative::machine;
    let _: fn(&Alternative<'a>) -> &'a Part = Alternative::part;
    let _: fn(&Alternative<'a>) -> Time = Alternative::now;
    let _: fn(&Alternative<'a>) -> Time = Alternative::run_time;
    let _: fn(&Alternative<'a>) -> Time = Alternative::setup;
    let _: fn(&Alternative<'a>) -> u32 = Alternative::queue_length;
    let _: fn(&Alternative<'a>) -> Time = Alternative::queue_work;
    let _: fn(&Alternative<'a>) -> Time = Alternative::expected_finish;

    let _: fn(&Floor<'a>) -> Time = Floor::now;
    let _: fn(&Floor<'a>, Status) -> usize = Floor::count;
    let _: fn(&Run<'a>) -> Time = Run::makespan;
    let _: fn(&Run<'a>, Objective) -> Score = Run::score;
    let _: fn(&Run<'a>) -> Schedule = Run::schedule;
}

fn closed(machine: &Machine) -> impl Iterator<Item = (Time, Time)> + Send + Sync {
    machine.closed()
}

fn breakdowns(schedule: &Schedule, machine: usize, unit: usize) -> impl Iterator<Item = (Time, Time)> + Send + Sync {
    schedule.breakdowns(machine, unit)
}

fn sizes(splits: &Splits) -> impl ExactSizeIterator<Item = &[u32]> + Send + Sync {
    splits.iter()
}

/// The order outlives the `Run`, as it borrows only the simulator.
fn order(run: Run<'_>) -> impl ExactSizeIterator<Item = Turn> {
    run.order()
}

fn operations(floor: &Floor<'_>, status: Status) -> impl Iterator<Item = OperationId> {
    floor.operations(status)
}

fn variables() -> impl Iterator<Item = (&'static str, &'static str)> + Send + Sync {
    Formula::variables()
}

fn rules(registry: &Registry) -> impl Iterator<Item = (&str, &str)> + Send + Sync {
    registry.rules()
}

fn routings(registry: &Registry) -> impl Iterator<Item = (&str, &str)> + Send + Sync {
    registry.routings()
}

fn observe(observer: &mut dyn Observer, event: &Event<'_>, floor: &Floor<'_>) {
    observer.observe(event, floor);
}

fn route(routing: &dyn Routing, alternative: &Alternative<'_>) -> Priority {
    routing.priority(alternative)
}

/// Each field has this type, and can be moved out and assigned.
macro_rules! fields {
    ($owner:ty { $($field:ident: $kind:ty),+ $(,)? }) => {
        $(const _: fn($owner) -> ($kind,) = |owner| (owner.$field,);)+
        $(const _: fn(&mut $owner, $kind) = |owner, value| owner.$field = value;)+
    };
}

fields!(ShopSpec {
    name: String,
    machines: Vec<MachineSpec>,
    products: Vec<ProductSpec>,
    start: Option<DateTime>,
    time_unit: TimeUnit,
    calendars: Vec<CalendarSpec>,
    vary: Option<Distribution>,
    warmup: u32,
});
fields!(MachineSpec {
    name: String,
    count: u32,
    calendar: Option<String>,
    down: Vec<(Moment, Moment)>,
    changeovers: Vec<ChangeoverSpec>,
    breakdowns: Option<BreakdownSpec>,
});
fields!(ChangeoverSpec { from: String, to: String, time: Time });
fields!(BreakdownSpec { between: Distribution, repair: Distribution });
fields!(CalendarSpec { name: String, shifts: Vec<ShiftSpec>, holidays: Vec<Date> });
fields!(ShiftSpec { days: Vec<Weekday>, from: civil::Time, to: civil::Time });
fields!(ProductSpec {
    name: String,
    parts: Vec<PartSpec>,
    assembly: Time,
    release: Moment,
    due: Option<Moment>,
    weight: f64,
    calendar: Option<String>,
    arrivals: Option<ArrivalSpec>,
});
fields!(ArrivalSpec { every: Distribution, count: u32 });
fields!(PartSpec {
    name: String,
    quantity: u32,
    route: Vec<StepSpec>,
    split: Split,
    max_sublots: Option<u32>,
    min_sublot: u32,
    parts: Vec<PartSpec>,
    kitting: Kitting,
});
fields!(StepSpec {
    choices: Vec<ChoiceSpec>,
    family: Option<String>,
    per_sublot: Time,
    transfer: Time,
    vary: Option<Box<Distribution>>,
});
fields!(ChoiceSpec { machine: String, setup: Time, per_unit: Time });
fields!(OperationId { job: usize, part: usize, sublot: usize, step: usize });
fields!(Decision<'static> {
    machine: usize,
    unit: usize,
    chosen: OperationId,
    candidates: &'static [(OperationId, Priority)],
    setup: Time,
    setup_shared: bool,
});
fields!(Job {
    product: usize,
    arrival: Option<usize>,
    release: Time,
    due: Option<Time>,
    kitted: Time,
    assembly_start: Time,
    completed: Time,
    waited_for: usize,
    kit_wait: Time,
    warmup: bool,
});
fields!(Load { open: Time, run: Time, setup: Time, broken: Time, idle: Time });
fields!(Link { from: Time, to: Time, cause: Cause });
fields!(Violation { breach: Breach, operation: Option<usize>, message: String });
fields!(Plan { splits: Splits, order: Vec<Turn>, makespan: Time });
fields!(Budget {
    time_limit: Option<Duration>,
    iterations: Option<u64>,
    evaluations: Option<u64>,
    interrupt: Arc<AtomicBool>,
});
fields!(Task {
    shop: Shop,
    objective: Objective,
    lots: Lots,
    budget: Budget,
    seed: u64,
    threads: Option<usize>,
    rule: Option<Arc<dyn Rule>>,
    routing: Option<Arc<dyn Routing>>,
});
fields!(Genetics { population: usize, crossover: f64, mutation: f64, generation_gap: f64 });
fields!(Hybrid { genetics: Genetics });
fields!(Integrated { genetics: Genetics });
fields!(Bilevel { genetics: Genetics, inner_population: usize, inner_generations: u64 });
fields!(Sample { evaluations: u64, elapsed: Duration, best: f64, mean: f64, spent: f64 });
fields!(Outcome {
    schedule: Schedule,
    objective: Objective,
    score: Score,
    bound: LowerBound,
    curve: Vec<Sample>,
    evaluations: u64,
    elapsed: Duration,
    stop: Stop,
});
fields!(Scenario { shop: Shop, formulas: Vec<NamedFormula>, notes: Vec<String> });
fields!(NamedFormula { name: String, formula: String, tie_breaks: Vec<String> });
fields!(Written { bytes: Vec<u8>, losses: Vec<String> });
fields!(Batches {
    parts: u32,
    machines: u32,
    parts_per_product: u32,
    quantity: RangeInclusive<u32>,
    setup_ratio: f64,
    max_sublots: Option<u32>,
});
fields!(Dynamic {
    machines: u32,
    utilisation: f64,
    tightness: f64,
    arrivals: u32,
    warmup: Option<u32>,
    assemblies: bool,
});
