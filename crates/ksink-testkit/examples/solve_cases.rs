//! Prints the Rust library's plan for every exact case at every k, one JSON line each, for the test
//! that compares Rust, the command line and Python.

use ksink_core::{Point, Solver};
use serde_json::json;

fn main() {
    for case in ksink_testkit::cases::all() {
        let solver = Solver::new(&case.instance.path());
        let plan = |k: usize| {
            let solution = solver.solve(k).ok()?;
            let shelters = solution.sinks.iter().map(|sink| {
                let (place, link, offset) = match sink.point {
                    Point::Vertex(vertex) => (Some(vertex), None, None),
                    Point::Edge { edge, offset } => (None, Some(edge), Some(offset)),
                };
                json!({"place": place, "link": link, "offset": offset, "first": sink.vertices.start, "last": sink.vertices.end - 1, "time": sink.time})
            });
            Some(
                json!({"time": solution.time, "witnesses": solution.witnesses, "shelters": shelters.collect::<Vec<_>>()}),
            )
        };
        println!("{}", json!((0..case.optima.len()).map(plan).collect::<Vec<_>>()));
    }
}
