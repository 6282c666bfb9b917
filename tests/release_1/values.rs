//! Times, priorities, and the variants and names of each enum.

use std::path::Path;

use lotstream::jiff::civil::date;
use lotstream::spec::Kitting;
use lotstream::{
    Breach, Chance, Distribution, Format, Lots, Metric, Moment, Objective, ParseTimeError, Priority, Split, Stop, Time,
    TimeUnit, Turn,
};

use crate::at;

#[test]
fn times_are_exact() {
    let mut sum = "0.1".parse::<Time>().unwrap() + Time::from_f64(0.2);
    assert_eq!((sum.to_string(), sum.ticks()), ("0.3".to_owned(), 300_000));
    sum += Time::from_ticks(1_200_000);
    assert_eq!((sum.as_f64(), f64::from(sum - at(1))), (1.5, 0.5));
    assert_eq!([at(1), at(2)].into_iter().sum::<Time>().to_string(), "3");
    assert_eq!([Time::default(), Time::from_f64(f64::NAN)], [Time::ZERO; 2]);
    assert_eq!(Time::from_f64(f64::INFINITY), Time::MAX);
    assert!(Time::ZERO < sum && sum < Time::MAX);
    assert_eq!("soon".parse::<Time>(), Err(ParseTimeError::NotANumber));
    assert_eq!("0.0000001".parse::<Time>(), Err(ParseTimeError::TooPrecise));
    assert_eq!("99999999999999999999".parse::<Time>(), Err(ParseTimeError::TooLarge));
}

#[test]
fn a_moment_is_a_time_or_a_date_and_nothing_else() {
    let monday = date(2027, 1, 4).at(6, 0, 0, 0);
    for moment in [Moment::from(5), Moment::from(at(5)), Moment::from(monday)] {
        match moment {
            Moment::At(time) => assert_eq!(time, at(5)),
            Moment::Date(day) => assert_eq!(day, monday),
        }
    }
}

#[test]
fn a_priority_has_a_value_and_a_tie_break() {
    let priority = Priority::least(at(3)).then(Priority::most(2_u32));
    assert_eq!((priority.value(), priority.tie_break()), (3.0, -2.0));
    assert_eq!((Priority::most(1.5).value(), Priority::least(1).tie_break()), (-1.5, 0.0));
}

#[test]
fn turns_and_chances_keep_what_they_are_given() {
    assert_eq!((Turn::new(3).sublot(), Turn::new(3).place()), (3, None));
    assert_eq!((Turn::on(3, 1, 2).sublot(), Turn::on(3, 1, 2).place()), (3, Some((1, 2))));
    assert_eq!((Chance::new(7, 2).seed(), Chance::new(7, 2).replication()), (7, 2));
}

#[test]
fn distributions_have_their_means() {
    let distributions = [
        Distribution::Fixed(2.0),
        Distribution::Uniform(1.0, 3.0),
        Distribution::Triangular(0.0, 1.0, 5.0),
        Distribution::Exponential(2.0),
        Distribution::LogNormal(2.0, 1.0),
    ];
    assert_eq!(distributions.map(|distribution| distribution.mean()), [2.0; 5]);
    assert_eq!(Distribution::Uniform(0.5, 1.5).to_string(), "Uniform(0.5, 1.5)");
}

#[test]
fn defaults() {
    assert_eq!(Objective::default(), Objective::Makespan);
    assert_eq!(Lots::default(), Lots::Variable);
    assert_eq!(Split::default(), Split::Whole);
    assert_eq!(Kitting::default(), Kitting::Whole);
    assert_eq!(TimeUnit::default(), TimeUnit::Minutes);
}

#[test]
fn names_on_the_command_line() {
    for (objective, name) in [
        (Objective::Makespan, "makespan"),
        (Objective::Tardiness, "tardiness"),
        (Objective::Late, "late"),
        (Objective::FlowTime, "flow-time"),
    ] {
        assert_eq!((objective.name(), objective.to_string().as_str(), name.parse()), (name, name, Ok(objective)));
        assert!(Objective::ALL.contains(&objective));
    }
    for (lots, name) in
        [(Lots::Variable, "variable"), (Lots::Equal, "equal"), (Lots::None, "none"), (Lots::Given, "given")]
    {
        assert_eq!((lots.name(), lots.to_string().as_str(), name.parse()), (name, name, Ok(lots)));
        assert!(Lots::ALL.contains(&lots));
    }
    for (split, name) in [(Split::Whole, "whole"), (Split::Equal(3), "equal:3"), (Split::Size(10), "size:10")] {
        assert_eq!((split.to_string().as_str(), name.parse()), (name, Ok(split)));
    }
    for (format, name) in [
        (Format::Ron, "ron"),
        (Format::Csv, "csv"),
        (Format::Tsv, "tsv"),
        (Format::Xlsx, "xlsx"),
        (Format::Xls, "xls"),
        (Format::Ods, "ods"),
        (Format::JobShop, "jsp"),
        (Format::Taillard, "taillard"),
        (Format::Flexible, "fjs"),
        (Format::Assembly, "yfjs"),
    ] {
        assert_eq!((format.name(), name.parse()), (name, Ok(format)));
        assert_eq!(Format::of_path(&Path::new("shop").with_extension(name)), Some(format));
        assert!(Format::ALL.contains(&format));
    }
    assert_eq!(Format::of_path(Path::new("ft06.txt")), Some(Format::JobShop));
    assert!("zzz".parse::<Objective>().is_err() && "zzz".parse::<Lots>().is_err());
    assert!("zzz".parse::<Split>().is_err() && "zzz".parse::<Format>().is_err());
}

#[test]
fn names_in_files_and_results() {
    for (unit, name, seconds) in [
        (TimeUnit::Seconds, "Seconds", 1),
        (TimeUnit::Minutes, "Minutes", 60),
        (TimeUnit::Hours, "Hours", 3600),
        (TimeUnit::Days, "Days", 86_400),
    ] {
        assert_eq!((unit.name(), unit.seconds()), (name, seconds));
        assert!(TimeUnit::ALL.contains(&unit));
    }
    for (metric, name) in [
        (Metric::Makespan, "makespan"),
        (Metric::MeanFlowTime, "mean_flow_time"),
        (Metric::Tardiness, "tardiness"),
        (Metric::Late, "late"),
        (Metric::SetupTime, "setup_time"),
        (Metric::MeanKitWait, "mean_kit_wait"),
    ] {
        assert_eq!(metric.name(), name);
        assert!(Metric::ALL.contains(&metric));
    }
    for (stop, name) in [
        (Stop::Optimal, "optimal"),
        (Stop::Finished, "finished"),
        (Stop::TimeLimit, "time-limit"),
        (Stop::Interrupted, "interrupted"),
    ] {
        assert_eq!(stop.name(), name);
    }
    for (breach, name) in [
        (Breach::Unknown, "unknown"),
        (Breach::Coverage, "coverage"),
        (Breach::Sublots, "sublots"),
        (Breach::Machine, "machine"),
        (Breach::Overlap, "overlap"),
        (Breach::Setup, "setup"),
        (Breach::RunTime, "run_time"),
        (Breach::Closed, "closed"),
        (Breach::Release, "release"),
        (Breach::Route, "route"),
        (Breach::Kitting, "kitting"),
        (Breach::Figures, "figures"),
    ] {
        assert_eq!(breach.name(), name);
    }
}
