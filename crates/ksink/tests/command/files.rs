use std::fs;
use std::io::Read;

use crate::{HARBOUR, Run, command, finish};

struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        fs::write(folder.0.path().join("t.csv"), HARBOUR).unwrap();
        folder
    }

    fn run(&self, line: &str) -> Run {
        finish(command(&line.split(' ').collect::<Vec<_>>()).current_dir(self.0.path()), "")
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }
}

#[test]
fn a_saved_plan_verifies_with_no_options() {
    let folder = Folder::new();
    assert_eq!(folder.run("solve t.csv -k 2 --speed 5km/h --capacity inf --delay 9 --at-places -o p.json --assignments a.csv").out, "");
    assert!(folder.run("verify t.csv p.json").out.starts_with("Verified."));
    assert!(folder.read("a.csv").contains("\n2,School,650,80,2,"));
    fs::write(folder.0.path().join("t.csv"), HARBOUR.replace("80", "81")).unwrap();
    assert_eq!(folder.run("verify t.csv p.json").status, 1);
}

#[test]
fn a_failed_run_leaves_files_as_they_were() {
    let folder = Folder::new();
    assert_eq!(folder.run("solve t.csv -k 1 --report r.html").status, 0);
    let report = folder.read("r.html");
    fs::hard_link(folder.0.path().join("t.csv"), folder.0.path().join("alias.csv")).unwrap();
    for (output, reason) in [
        ("-o ./t.csv", "an input"),
        ("-o alias.csv", "an input"),
        ("-o map.geojson", "coordinates"),
        ("-o absent/p.json", "no such file or folder"),
        ("-o a.csv --assignments ./a.csv", "two outputs"),
    ] {
        let run = folder.run(&format!("solve t.csv -k 2 --report r.html {output}"));
        assert!(run.status == 2 && run.err.contains(reason), "{output}: {}", run.err);
    }
    assert!(folder.read("r.html") == report && folder.read("t.csv") == HARBOUR);
    assert_eq!(fs::read_dir(folder.0.path()).unwrap().count(), 3);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let mut child = command(&["generate", "random", "-n", "3000000"]).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn the_tables_of_a_gmns_network_are_not_written_over() {
    let folder = Folder::new();
    let nodes = "node_id,x_coord,y_coord\n1,10,50\n2,10.001,50\n";
    fs::write(folder.0.path().join("node.csv"), nodes).unwrap();
    fs::write(folder.0.path().join("link.csv"), "link_id,from_node_id,to_node_id\n1,1,2\n").unwrap();
    for streets in [".", "link.csv"] {
        let run = folder.run(&format!("import --streets {streets} -o node.csv --links links.csv"));
        assert!(run.status == 2 && run.err.contains("it is an input"), "{}", run.err);
        assert_eq!(folder.read("node.csv"), nodes);
    }
}
