//! How good the plans and the bounds are, and how well the search uses two threads.

use std::path::{Path, PathBuf};
use std::time::Duration;

use ksink_flow::{Family, Graph, Options, Regime, Routing, Solver, check};
use serde_json::json;

use crate::tables::{read, without_existing};
use crate::{existing, generated, peak_memory, shrunk, timed};

fn example(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples").join(name)
}

/// Solves, checks the plan and its proof, and sets it beside the k-center's sites with the nearest signs.
fn plan(section: &str, town: &str, graph: &Graph, k: usize, limit: Option<usize>) {
    let shrinking = (shrunk(1000) < 1000).then_some(20);
    let limit = limit.or(shrinking).map(|seconds| Duration::from_millis(shrunk(1000 * seconds) as u64));
    let options = Options::default().time_limit(limit);
    let (solution, seconds) = timed(|| Solver::new(graph, options).solve(k));
    let (solution, open) = (solution.unwrap(), existing(graph));
    let peak_bytes = if section == "city" { peak_memory() } else { None };
    let ((time, bound), check_seconds) = timed(|| {
        let checked = check::plan(graph, &solution.sinks, &solution.routes, None).unwrap();
        (checked.time, check::time_bound(graph, &open, solution.k, Routing::Signs, &solution.proof).unwrap())
    });
    assert!((time - solution.time).abs() <= 1e-9 * time && bound >= solution.lower_bound * (1.0 - 1e-10));
    let brief =
        options.routing(Routing::Nearest).time_limit(Some(Duration::from_millis(shrunk(5000) as u64)));
    let k_center = Solver::new(graph, brief).solve(k).ok().map(|nearest| nearest.time);
    let line = json!({
        "section": section, "town": town, "n": graph.vertices().len(), "existing": open.len(), "k": k,
        "time": solution.time, "bound": solution.lower_bound, "gap": 1.0 - solution.lower_bound / solution.time,
        "k_center_nearest": k_center, "limit": limit.map(|limit| limit.as_secs_f64()), "seconds": seconds,
        "check_seconds": check_seconds, "peak_bytes": peak_bytes,
    });
    println!("{line}");
}

pub fn plans() {
    let examples = ["seaside", "seaside-cars"];
    for town in examples {
        let graph = read(&example(town));
        plan("plans", town, &graph, 0, None);
        for k in [3, 8] {
            plan("plans", town, &without_existing(&graph), k, None);
        }
    }
    for (family, regime, k) in [
        (Family::Grid, Regime::Distance, 8),
        (Family::Grid, Regime::Distance, 15),
        (Family::Radial, Regime::Queues, 3),
        (Family::Grid, Regime::Queues, 8),
        (Family::Coast, Regime::Queues, 10),
        (Family::Radial, Regime::Queues, 15),
    ] {
        let graph = without_existing(&generated(family, shrunk(4300), regime));
        plan("plans", &format!("{}-{}", family.name(), regime.name()), &graph, k, Some(20));
    }
    let Some(folder) = std::env::var_os("KSINK_TOWNS") else { return };
    let mut folders: Vec<_> = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    folders.sort();
    for folder in folders.iter().filter(|folder| folder.join("links.csv").exists()) {
        let town = folder.file_name().unwrap().to_string_lossy();
        if !examples.contains(&&*town) {
            plan("plans", &town, &read(folder), 0, Some(10));
            plan("plans", &town, &read(folder), 10, None);
        }
    }
}

/// A city of 100,000 places, with the default effort.
pub fn city() {
    plan("city", "grid-distance", &generated(Family::Grid, shrunk(100_000), Regime::Distance), 10, None);
}

/// The same search, which gives the same plan, on one thread and on all.
pub fn threads() {
    let graph = without_existing(&read(&example("seaside-cars")));
    let solve =
        |single| timed(|| Solver::new(&graph, Options::default().single_threaded(single)).solve(8).unwrap());
    let ((alone, one), (together, all)) = (solve(true), solve(false));
    assert_eq!(alone, together);
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    println!(
        "{}",
        json!({"section": "threads", "town": "seaside-cars", "k": 8, "threads": threads, "one": one, "all": all})
    );
}
