//! The HTML pages in a real browser. `tests/browser/install.sh` installs what this needs.

use std::process::Command;

use crate::outputs::hostile_pump;
use crate::support::*;

#[test]
fn pages_draw_and_answer_in_chromium() {
    let on_path = |name: &str| {
        std::env::split_paths(&std::env::var_os("PATH")?).map(|folder| folder.join(name)).find(|path| path.is_file())
    };
    let browser = std::env::var_os("CHROMIUM")
        .map(Into::into)
        .or_else(|| ["chromium", "chromium-browser", "google-chrome"].into_iter().find_map(on_path));
    let Some(browser) =
        browser.filter(|_| on_path("node").is_some() && in_project("tests/browser/node_modules").exists())
    else {
        return skip("the browser test, as Chromium or its driver is missing; tests/browser/install.sh installs both");
    };
    let desk = Desk::with_examples();
    desk.put("hostile.ron", hostile_pump());
    desk.put("orders.ron", plant_of_orders(300));
    desk.copy_in(&in_project("tests/data/plant"), "plant");
    desk.copy_in(&in_project("tests/data/running"), "running");
    for line in [
        "run plant/one-setter.ron -o setter.html",
        "run plant/shared-load.ron -o load.html",
        "run running/nearly-done.ron -o running.html",
        "run pump.ron -o pump.html",
        "run hostile.ron -o hostile.html",
        "optimize scenarios/pump-plant.ron --iterations 2000 -o plant.html -o plant.json",
        "generate shop --parts 420 --machines 15 -o large.ron",
        "run large.ron --split equal:4 -o large.html -o large.json",
        "run orders.ron --rule edd -o orders.html -o orders.json",
        "compare scenarios/welding-cell.ron -o comparison.html",
        "experiment studies/small.ron -o study.html",
    ] {
        desk.ok(line);
    }
    let output = Command::new("node")
        .arg(in_project("tests/browser/pages.test.mjs"))
        .env("CHROMIUM", browser)
        .env("PAGES", desk.path(""))
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}{}",
        String::from_utf8_lossy(&output.stdout),
        String::from_utf8_lossy(&output.stderr)
    );
}
