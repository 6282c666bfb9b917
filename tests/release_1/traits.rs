//! The traits that each type has. The compiler does the checking.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Sub};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::str::FromStr;

use lotstream::generate::{Batches, Dynamic, GenerateError};
use lotstream::jiff::civil::DateTime;
use lotstream::spec::{
    ArrivalSpec, BreakdownSpec, CalendarSpec, ChangeoverSpec, ChoiceSpec, Kitting, MachineSpec, PartSpec, ProductSpec,
    ShiftSpec, ShopSpec, StepSpec,
};
use lotstream::{
    Alternative, Bilevel, Breach, Budget, Candidate, Cause, Chance, Clock, Decision, Distribution, Event, Flaw, Floor,
    Format, Formula, FormulaError, Genetics, Hybrid, Integrated, Job, Link, Load, Lots, LowerBound, Machine, Metric,
    Moment, NamedFormula, Objective, Observer, Operation, OperationId, OptimizeError, Optimizer, Outcome,
    ParseTimeError, Part, Plan, Priority, Problem, Product, Ranking, ReadError, Reader, Registry, ReplayError, Report,
    Routing, Rule, RuleError, Run, Sample, Scenario, Schedule, Score, Search, Shop, ShopError, Simulator, Split,
    SplitError, Splits, Status, Stop, Task, Time, TimeUnit, Turn, UnknownName, Violation, WriteError, Written,
};

macro_rules! have {
    ([$($bounds:tt)+]: $($kind:ty),+ $(,)?) => {
        const _: () = {
            const fn has<T: ?Sized + $($bounds)+>() {}
            $(has::<$kind>();)+
        };
    };
}

/// What a type has if it holds nothing but data.
trait Data: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static {}

impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static> Data for T {}

have!([Data + Debug + Copy + Eq]:
    Breach, Cause, Chance, Clock, Format, Job, Kitting, Link, Load, Lots, Metric, Moment, Objective, Operation,
    OperationId, ParseTimeError, Ranking, ReplayError, Score, Search, Status, Stop, Time, TimeUnit, Turn,
);
have!([Data + Debug + Copy + PartialEq]:
    ArrivalSpec, Bilevel, BreakdownSpec, Distribution, Genetics, Hybrid, Integrated, Priority, Sample,
);
have!([Data + Debug + Clone + Eq]:
    Flaw, FormulaError, GenerateError, NamedFormula, OptimizeError, Problem, ReadError, RuleError, ShopError, Split,
    SplitError, Splits, UnknownName, Violation, WriteError,
);
have!([Data + Debug + Clone + PartialEq]:
    CalendarSpec, ChangeoverSpec, ChoiceSpec, MachineSpec, PartSpec, ProductSpec, ShiftSpec, ShopSpec, StepSpec,
);
have!([Data + Debug + Clone]:
    Batches, Budget, Dynamic, LowerBound, Outcome, Plan, Reader, Report, Scenario, Schedule, Shop, Written,
);
have!([Data + Debug]: Machine, Part, Product);
have!([Data + Debug + Copy]: Decision<'static>, Event<'static>);
have!([Unpin + Copy]: Alternative<'static>, Candidate<'static>, Floor<'static>, Run<'static>);
have!([Send + Sync + Unpin + Rule + 'static]: Formula);
have!([Send + Sync + Unpin + Clone + 'static]: Registry, Task);
have!([Send + Unpin + Debug + 'static]: Simulator);

have!([Hash]: Breach, OperationId, Score, Split, Splits, Status, Time, Turn);
have!([Ord]: OperationId, Score, Time);
have!([Default]:
    Bilevel, Budget, Dynamic, Genetics, Hybrid, Integrated, Kitting, Lots, Objective, Reader, Registry, Search, Split,
    Time, TimeUnit,
);
have!([Display]: Distribution, Lots, Objective, Split, Time, Violation);
have!([Error]:
    FormulaError, GenerateError, OptimizeError, ParseTimeError, Problem, ReadError, ReplayError, RuleError, ShopError,
    SplitError, UnknownName, WriteError,
);

have!([FromStr<Err = UnknownName>]: Format, Lots, Objective);
have!([FromStr<Err = SplitError>]: Split);
have!([FromStr<Err = ParseTimeError> + From<i32> + Add<Output = Time> + Sub<Output = Time> + AddAssign + Sum]: Time);
have!([From<Time>]: f64);
have!([From<Time> + From<i32> + From<DateTime>]: Moment);
have!([From<Shop>]: Scenario);
have!([From<Outcome>]: Report);
have!([From<Flaw>]: Vec<Flaw>);
have!([From<UnknownName> + From<FormulaError>]: RuleError);
have!([FromIterator<Vec<u32>> + FromIterator<&'static [u32]> + FromIterator<[u32; 2]>]: Splits);

have!([Optimizer]: Bilevel, Hybrid, Integrated, Search);
have!([Rule]: fn(&Candidate<'_>) -> Priority);
have!([Routing]: fn(&Alternative<'_>) -> Priority);
have!([Observer]: fn(&Event<'_>, &Floor<'_>), dyn Observer);
have!([Send + Sync]: dyn Optimizer, dyn Routing, dyn Rule);
