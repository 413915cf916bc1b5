//! The whole `ksink` command, which must have been built with `cargo build --release`.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use ksink_core::Family;
use serde_json::json;

use crate::time;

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

/// Parses every number of the file and keeps none.
fn parse_only(table: &Path) -> f64 {
    let mut reader = csv::Reader::from_path(table).unwrap();
    let (mut record, mut total) = (csv::StringRecord::new(), 0.0);
    while reader.read_record(&mut record).unwrap() {
        total += record.iter().filter_map(|cell| cell.parse::<f64>().ok()).sum::<f64>();
    }
    total
}

fn median(mut seconds: Vec<f64>) -> f64 {
    seconds.sort_by(f64::total_cmp);
    seconds[seconds.len() / 2]
}

pub fn whole_command() {
    let folder = tempfile::tempdir().unwrap();
    let table = folder.path().join("table.csv");
    let name = table.to_str().unwrap();
    for family in Family::ALL {
        run(&["generate", family.name(), "-n", &ROWS.to_string(), "-o", name]);
        let solve = ["solve", name, "-k", "10"];
        let (command, parse): (Vec<_>, Vec<_>) =
            (0..3).map(|_| (run(&solve), time(|| parse_only(&table)).0)).unzip();
        println!(
            "{}",
            json!({"section": "command", "family": family.name(), "rows": ROWS, "command": median(command),
                   "parse": median(parse), "peak_bytes": peak_memory_of(&solve)})
        );
    }
    let oregon = concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples/oregon-coast.csv");
    let (solve, version): (Vec<_>, Vec<_>) =
        (0..300).map(|_| (run(&["solve", oregon, "-k", "3"]), run(&["--version"]))).unzip();
    println!("{}", json!({"section": "small", "solve": median(solve), "version": median(version)}));
}
