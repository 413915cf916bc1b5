//! The whole `ksink` command, which must have been built with `cargo build --release`.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use ksink_core::Family;
use serde_json::json;

const ROWS: usize = 10_000_000;

fn ksink() -> PathBuf {
    std::env::current_exe().unwrap().parent().unwrap().with_file_name("ksink")
}

fn run(arguments: &[&str]) -> f64 {
    let start = Instant::now();
    assert!(Command::new(ksink()).args(arguments).stdout(Stdio::null()).status().unwrap().success());
    start.elapsed().as_secs_f64()
}

/// The high-water mark of a process's resident memory, in bytes. Linux only.
fn peak_memory(process: &str) -> Option<u64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status.lines().find(|line| line.starts_with("VmHWM"))?;
    Some(line.split_whitespace().nth(1)?.parse::<u64>().ok()? * 1024)
}

pub fn own_peak_memory() -> Option<u64> {
    peak_memory("self")
}

fn peak_memory_of(arguments: &[&str]) -> Option<u64> {
    let mut child = Command::new(ksink()).args(arguments).stdout(Stdio::null()).spawn().unwrap();
    let mut peak = None;
    while child.try_wait().unwrap().is_none() {
        peak = peak.max(peak_memory(&child.id().to_string()));
        std::thread::sleep(Duration::from_micros(200));
    }
    peak
}

/// The seconds to parse every number of the file and keep none.
fn parse_only(table: &Path) -> f64 {
    let start = Instant::now();
    let mut reader = csv::Reader::from_path(table).unwrap();
    let (mut record, mut total) = (csv::StringRecord::new(), 0.0);
    while reader.read_record(&mut record).unwrap() {
        total += record.iter().filter_map(|cell| cell.parse::<f64>().ok()).sum::<f64>();
    }
    std::hint::black_box(total);
    start.elapsed().as_secs_f64()
}

fn best(seconds: Vec<f64>) -> f64 {
    seconds.into_iter().fold(f64::INFINITY, f64::min)
}

pub fn whole_command() {
    let folder = tempfile::tempdir().unwrap();
    let table = folder.path().join("table.csv");
    let name = table.to_str().unwrap();
    for family in Family::ALL {
        run(&["generate", family.name(), "-n", &ROWS.to_string(), "-o", name]);
        let solve = ["solve", name, "-k", "10"];
        let (command, parse): (Vec<_>, Vec<_>) = (0..5).map(|_| (run(&solve), parse_only(&table))).unzip();
        println!(
            "{}",
            json!({"section": "command", "family": family.name(), "rows": ROWS, "command": best(command),
                   "parse": best(parse), "peak_bytes": peak_memory_of(&solve)})
        );
    }
    let oregon = concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples/oregon-coast.csv");
    let (solve, version): (Vec<_>, Vec<_>) =
        (0..300).map(|_| (run(&["solve", oregon, "-k", "3"]), run(&["--version"]))).unzip();
    println!("{}", json!({"section": "small", "solve": best(solve), "version": best(version)}));
}
