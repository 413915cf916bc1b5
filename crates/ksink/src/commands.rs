//! What each command does.

use std::io::{IsTerminal, Write};
use std::path::Path;

use clap::CommandFactory;
use ksink_corridor::{
    Corridor, Error, Files, Format, Import, ImportOptions, Location, Plan, ReportFormat, SavedPlan, Settings,
    TableOptions, WriteOptions,
};

use crate::arguments::{self, Arguments, Command, Details, Output, Problem, Reading};
use crate::progress::Progress;

type Result<T> = std::result::Result<T, Error>;
/// Writes one output.
type Writer<'a> = &'a dyn Fn(&mut dyn Write) -> Result<()>;

const STANDARD: &str = "-";

pub fn run(command: Command, progress: &Progress) -> Result<()> {
    match command {
        Command::Solve(solve) => {
            plan(&solve.problem, &solve.output, &solve.details, progress, |corridor, settings| {
                match solve.goal.deadline {
                    Some(deadline) => corridor.meet_deadline(deadline, settings),
                    None => corridor.solve(solve.goal.k.unwrap_or_default(), settings),
                }
            })
        }
        Command::Evaluate(evaluate) => {
            plan(&evaluate.problem, &evaluate.output, &evaluate.details, progress, |corridor, settings| {
                corridor.evaluate(
                    &evaluate.at.iter().flat_map(|list| Location::list(list, corridor)).collect::<Vec<_>>(),
                    settings,
                )
            })
        }
        Command::Curve(curve) => self::curve(&curve, progress),
        Command::Verify(verify) => self::verify(&verify, progress),
        Command::Import(import) => self::import(&import, progress),
        Command::Generate(generate) => {
            write_all(&[], &[(Some(&generate.output), &|out| self::generate(&generate, out))], progress)
        }
        Command::Completions(completions) => {
            let mut script = Vec::new();
            clap_complete::generate(completions.shell, &mut Arguments::command(), "ksink", &mut script);
            print(&|out| Ok(out.write_all(&script)?))
        }
        Command::Man => print(&man_page),
    }
}

fn plan(
    problem: &Problem,
    output: &Output,
    details: &Details,
    progress: &Progress,
    ask: impl FnOnce(&Corridor, &Settings) -> Result<Plan>,
) -> Result<()> {
    let (format, report_format) = output.formats()?;
    let corridor = read(&problem.table, &problem.reading.options()?, progress)?;
    let plan = progress.during("solving", || ask(&corridor, &problem.settings()))?;
    let options = output.options().arrivals(details.arrivals);
    let outputs: [(_, Writer); 3] = [
        (output.report.as_deref(), &|out| plan.write_report(out, report_format)),
        (details.assignments.as_deref(), &|out| plan.write_assignments(out)),
        (Some(&*output.output), &|out| plan.write(out, format, &options)),
    ];
    write_all(&[&problem.table], &outputs, progress)
}

fn curve(arguments: &arguments::Curve, progress: &Progress) -> Result<()> {
    let arguments::Curve { max_k, problem, output } = arguments;
    let (format, report_format) = output.formats()?;
    let corridor = read(&problem.table, &problem.reading.options()?, progress)?;
    let curve = progress.during("solving", || corridor.curve(*max_k, &problem.settings()))?;
    let outputs: [(_, Writer); 2] = [
        (output.report.as_deref(), &|out| curve.write_report(out, report_format)),
        (Some(&*output.output), &|out| curve.write(out, format, &output.options())),
    ];
    write_all(&[&problem.table], &outputs, progress)
}

fn verify(arguments: &arguments::Verify, progress: &Progress) -> Result<()> {
    let saved = progress.during("reading the plan", || SavedPlan::read(&arguments.plan))?;
    let corridor = read(&arguments.table, saved.table_options(), progress)?;
    let plan = progress.during("verifying", || saved.verify(&corridor))?;
    print(&|out| Ok(writeln!(out, "{}", plan.verdict())?))
}

fn import(arguments: &arguments::Import, progress: &Progress) -> Result<()> {
    Format::check_table_path(&arguments.output)?;
    let mut table = arguments.reading.options()?;
    if let Some(header) = &arguments.people_column {
        table = table.column("people", header)?;
    }
    let mut options = ImportOptions::default().table(&table).one_person_each(arguments.one_person_each);
    options = arguments.shelters.iter().fold(options, ImportOptions::shelters);
    options = arguments.max_offset.into_iter().fold(options, ImportOptions::max_offset);
    options = arguments.crs.as_deref().into_iter().fold(options, ImportOptions::crs);
    if let (Some(from), Some(to)) = (arguments.from, arguments.to) {
        options = options.between(from, to);
    }
    let import =
        progress.during("reading the maps", || Import::new(&arguments.route, &arguments.people, &options))?;
    progress.note(import.notes());
    let inputs: Vec<&Path> = [&arguments.route, &arguments.people]
        .into_iter()
        .chain(&arguments.shelters)
        .map(AsRef::as_ref)
        .collect();
    write_all(&inputs, &[(Some(&arguments.output), &|out| import.write(out))], progress)
}

fn generate(arguments: &arguments::Generate, out: &mut dyn Write) -> Result<()> {
    writeln!(out, "people,length,capacity")?;
    for (row, [people, length, capacity]) in
        (1..).zip(arguments.family.generate(arguments.n as usize, arguments.seed))
    {
        if row < arguments.n {
            writeln!(out, "{people},{length},{capacity}")
        } else {
            writeln!(out, "{people},,")
        }?;
    }
    Ok(())
}

/// One page, with a section for each command.
fn man_page(out: &mut dyn Write) -> Result<()> {
    let mut command = Arguments::command().disable_help_subcommand(true);
    command.build();
    let page = clap_mangen::Man::new(command.clone());
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    page.render_description_section(out)?;
    for subcommand in command.get_subcommands() {
        let (page, mut sections) = (clap_mangen::Man::new(subcommand.clone()), Vec::new());
        page.render_synopsis_section(&mut sections)?;
        page.render_description_section(&mut sections)?;
        page.render_options_section(&mut sections)?;
        page.render_extra_section(&mut sections)?;
        let text = String::from_utf8_lossy(&sections).replace(".SH EXTRA", ".PP").replace(".SH ", ".SS ");
        write!(out, ".SH \"KSINK {}\"\n{text}", subcommand.get_name().to_uppercase())?;
    }
    Ok(())
}

fn read(table: &Path, options: &TableOptions, progress: &Progress) -> Result<Corridor> {
    let corridor = progress.during("reading the table", || Corridor::read(table, options))?;
    progress.note(corridor.notes());
    Ok(corridor)
}

fn print(write: Writer) -> Result<()> {
    Files::default().stage(Path::new(STANDARD), write)
}

/// Writes every output that was asked for. No file is replaced unless all of them succeed.
fn write_all(inputs: &[&Path], outputs: &[(Option<&Path>, Writer)], progress: &Progress) -> Result<()> {
    let mut files = Files::sparing(inputs);
    for &(path, write) in outputs {
        let staged = match path {
            None => continue,
            Some(path) if path == STANDARD && std::io::stdout().is_terminal() => print(write),
            Some(path) => progress.during("writing", || files.stage(path, write)),
        };
        // A reader that has seen enough is no reason to drop the other outputs.
        staged.or_else(|error| {
            if error.kind() == ksink_corridor::ErrorKind::ClosedPipe { Ok(()) } else { Err(error) }
        })?;
    }
    files.commit()
}

impl Problem {
    fn settings(&self) -> Settings {
        Settings::default()
            .at_places(self.at_places)
            .delay(self.delay.unwrap_or(0.0))
            .algorithm(self.algorithm)
            .single_threaded(self.single_threaded)
    }
}

impl Reading {
    fn options(&self) -> Result<TableOptions> {
        let named = [
            ("speed", &self.speed),
            ("capacity", &self.capacity),
            ("specific_flow", &self.specific_flow),
            ("occupancy", &self.occupancy),
            ("sheet", &self.sheet),
            ("encoding", &self.encoding),
            ("decimal", &self.decimal),
        ];
        let mut given = named.into_iter().filter_map(|(name, value)| Some((name, value.as_ref()?)));
        let options =
            given.try_fold(TableOptions::default(), |options, (name, value)| options.set(name, value))?;
        self.column.iter().try_fold(options, |options, (column, header)| options.column(column, header))
    }
}

impl Output {
    fn formats(&self) -> Result<(Format, ReportFormat)> {
        let format = self.format.map_or_else(|| Format::of_path(&self.output), Ok)?;
        Ok((format, self.report.as_deref().map_or(Ok(ReportFormat::Html), ReportFormat::of_path)?))
    }

    fn options(&self) -> WriteOptions {
        let options = WriteOptions::default().stats(self.stats);
        let stdout = std::io::stdout();
        if self.output != Path::new(STANDARD) || !stdout.is_terminal() {
            return options;
        }
        let variable = |name: &str| std::env::var(name).unwrap_or_default();
        let columns = variable("COLUMNS")
            .parse()
            .ok()
            .or_else(|| Some(usize::from(terminal_size::terminal_size_of(&stdout)?.0.0)));
        options
            .width(columns.unwrap_or(80))
            .color(variable("NO_COLOR").is_empty() && variable("TERM") != "dumb")
    }
}
