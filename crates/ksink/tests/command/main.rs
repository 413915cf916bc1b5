//! The command, run as a user runs it.

mod answers;
mod compatibility;
mod files;
mod layers;
mod town_proofs;
mod towns;

use std::io::Write;
use std::process::{Command, Stdio};

const OREGON: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples/oregon-coast.csv");
const HARBOUR: &str =
    "name,position,people,capacity\nHarbour,0,120,1.3\nMarket,400,300,2.6\nSchool,650,80,\n";

struct Run {
    status: i32,
    out: String,
    err: String,
}

fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ksink"));
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

fn finish(command: &mut Command, input: &str) -> Run {
    let mut child = command.spawn().unwrap();
    // A run that refuses its arguments reads nothing.
    _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { status: output.status.code().unwrap(), out, err }
}

fn ksink(arguments: &[&str], input: &str) -> Run {
    finish(&mut command(arguments), input)
}

fn json(arguments: &[&str], input: &str) -> serde_json::Value {
    let run = ksink(&[arguments, &["--format", "json"]].concat(), input);
    assert_eq!(run.status, 0, "{}", run.err);
    serde_json::from_str(&run.out).unwrap()
}
