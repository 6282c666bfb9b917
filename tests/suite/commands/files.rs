//! Writing over a file changes its content and nothing else.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};

use crate::support::*;

#[test]
fn permission_bits_are_kept_whatever_the_umask() {
    let desk = Desk::new();
    for (name, mode) in [("shared.json", 0o666), ("private.csv", 0o600), ("trace.jsonl", 0o764)] {
        desk.put(name, "old");
        fs::set_permissions(desk.path(name), Permissions::from_mode(mode)).unwrap();
        desk.ok(&format!("run pump.ron -o {name}"));
        assert_mentions(&desk.text(name), &["shaft"]);
        assert_eq!(fs::metadata(desk.path(name)).unwrap().mode() & 0o7777, mode, "{name}");
    }
    desk.ok("run pump.ron -o new.json");
    assert_eq!(
        fs::metadata(desk.path("new.json")).unwrap().mode(),
        fs::metadata(desk.path("pump.ron")).unwrap().mode()
    );
}

#[test]
fn the_group_is_kept() {
    let desk = Desk::new();
    desk.put("plan.json", "old");
    let group = || fs::metadata(desk.path("plan.json")).unwrap().gid();
    let usual = group();
    // Root may choose any group, and others one of their own.
    let own = String::from_utf8(std::process::Command::new("id").arg("-G").output().unwrap().stdout).unwrap();
    let mut others = own.split_whitespace().map(|id| id.parse().unwrap()).chain([usual + 1]).filter(|&id| id != usual);
    let Some(other) = others.find(|&id| chown(desk.path("plan.json"), None, Some(id)).is_ok()) else {
        return skip("keeping a file's group, for want of a second group");
    };
    desk.ok("run pump.ron -o plan.json");
    assert_mentions(&desk.text("plan.json"), &["shaft"]);
    assert_eq!(group(), other);
}

#[test]
fn links_are_written_through_even_if_they_dangle() {
    let desk = Desk::new();
    fs::create_dir(desk.path("plans")).unwrap();
    symlink("plans/latest.json", desk.path("plan.json")).unwrap();
    symlink("monday.json", desk.path("plans/latest.json")).unwrap();
    for (split, makespan) in [("whole", 28), ("equal:2", 24)] {
        desk.ok(&format!("run pump.ron --split {split} -o plan.json"));
        assert!(desk.path("plan.json").is_symlink() && desk.path("plans/latest.json").is_symlink());
        assert_mentions(&desk.text("plans/monday.json"), &[&format!("\"makespan\": {makespan},")]);
    }
    symlink("nowhere/plan.json", desk.path("lost.json")).unwrap();
    desk.refuses("run pump.ron -o lost.json", &["lost.json", "create its folder"]);
    symlink("loop.json", desk.path("loop.json")).unwrap();
    desk.refuses("run pump.ron -o loop.json", &["loop.json", "circle"]);
}
