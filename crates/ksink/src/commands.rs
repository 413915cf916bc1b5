//! What each command does.

use std::io::Write;
use std::path::Path;

use ksink_corridor::{Corridor, Error, Input, TableOptions};
use ksink_read::saved::SavedJson;
use ksink_show::reject;
use ksink_town::Town;

use crate::arguments::{Command, Details, Family, Generate, Import, Output, Problem, Verify};
use crate::input::{Area, as_town, check_one_stream};
use crate::manual;
use crate::output::{Result, deliver, print, write_all};
use crate::progress::Progress;
use crate::questions::Question;

pub fn run(command: Command, progress: &Progress) -> Result<()> {
    let answer = |question: Question, problem: &Problem, output: &Output, details: Option<&Details>| {
        let inputs = problem.network.files(&problem.table);
        check_one_stream(&inputs)?;
        deliver(&inputs, output, details, progress, || problem.ask(question, progress))
    };
    match command {
        Command::Solve(solve) => {
            let question = match (solve.goal.k, solve.goal.deadline) {
                (Some(k), Some(deadline)) => Question::MostSafe(k, deadline),
                (None, Some(deadline)) => Question::Fewest(deadline),
                (k, None) => Question::Fastest(k.unwrap_or_default()),
            };
            answer(question, &solve.problem, &solve.output, Some(&solve.details))
        }
        Command::Evaluate(given) => {
            let question =
                Question::Given { at: &given.at, nearest: given.nearest, deadline: given.deadline };
            answer(question, &given.problem, &given.output, Some(&given.details))
        }
        Command::Curve(curve) => answer(Question::Curve(curve.max_k), &curve.problem, &curve.output, None),
        Command::Verify(verify) => {
            let verdict = verdict(&verify, progress)?;
            print(&|out| Ok(writeln!(out, "{verdict}")?))
        }
        Command::Import(import) => self::import(&import, progress),
        Command::Generate(generate) => self::generate(&generate, progress),
        Command::Completions(completions) => print(&|out| manual::completions(completions.shell, out)),
        Command::Man => print(&manual::man_page),
    }
}

fn verdict(arguments: &Verify, progress: &Progress) -> Result<String> {
    let Verify { table, plan, network, reading } = arguments;
    check_one_stream(&[network.files(table), vec![plan]].concat())?;
    let json = progress.during("reading the plan", || SavedJson::read(plan))?;
    if json.is_for_network() {
        let saved: ksink_town::SavedPlan = progress.during("reading the plan", || json.into_plan())?;
        let recorded = (saved.table_options().clone(), saved.import_options().clone());
        let town = match network.read(table, reading, recorded, progress)? {
            Area::Town(town) => town,
            Area::Corridor(corridor, options) => as_town(&corridor, &options)?,
        };
        return Ok(progress.during("verifying", || saved.verify(&town))?.verdict());
    }
    let saved: ksink_corridor::SavedPlan = progress.during("reading the plan", || json.into_plan())?;
    if network.links.is_some() || network.maps.streets.is_some() {
        reject!("it is for a corridor, and this is a network. Give it the corridor's one table.");
    }
    network.maps.check_unused_by_tables()?;
    let options = network.maps.table_options(reading, saved.table_options().clone())?;
    let corridor = progress.during("reading the table", || match options == *saved.table_options() {
        true => saved.read_table(table),
        false => Corridor::read(table, &options),
    })?;
    progress.note(corridor.notes());
    Ok(progress.during("verifying", || saved.verify(&corridor))?.verdict())
}

fn import(arguments: &Import, progress: &Progress) -> Result<()> {
    let Import { route, people, tables, maps, reading, .. } = arguments;
    let inputs: Vec<&Path> = route.iter().chain(people).map(AsRef::as_ref).chain(maps.files()).collect();
    check_one_stream(&inputs)?;
    if let Some(streets) = &maps.streets {
        tables.check(true)?;
        let options = maps.over(reading, Default::default())?;
        let read = || ksink_town::Import::new(streets, people.as_ref().map(Input::from), &options);
        let import = progress.during("reading the maps", read)?;
        progress.note(import.notes());
        progress.note(
            &import.assumptions().iter().map(|assumed| format!("assumed: {assumed}")).collect::<Vec<_>>(),
        );
        progress.note(&Vec::from_iter(import.credit().map(String::from)));
        return tables.write_town(
            &inputs,
            [&|out| import.write_places(out), &|out| import.write_links(out)],
            progress,
        );
    }
    let (Some(route), Some(people)) = (route, people) else {
        return Err(Error::input(
            "import needs map layers. For a town, give --streets FILE --people FILE -o PLACES --links LINKS. For a corridor, give --route FILE --people FILE.",
        ));
    };
    tables.check(false)?;
    let options = route_options(arguments)?;
    let import =
        progress.during("reading the maps", || ksink_corridor::Import::new(route, people, &options))?;
    progress.note(import.notes());
    write_all(&inputs, &[(Some(&tables.output), &|out| import.write(out))], progress)
}

fn route_options(arguments: &Import) -> Result<ksink_corridor::ImportOptions> {
    use ksink_corridor::ImportOptions as Options;
    let maps = &arguments.maps;
    maps.check_unused_by_routes()?;
    let table = maps.table_options(&arguments.reading, TableOptions::default())?;
    let mut options = Options::default().table(&table).one_person_each(maps.one_person_each);
    options = maps.shelters.iter().fold(options, Options::shelters);
    options = maps.max_offset.into_iter().fold(options, Options::max_offset);
    options = maps.crs.as_deref().into_iter().fold(options, Options::crs);
    options = arguments
        .from
        .zip(arguments.to)
        .into_iter()
        .fold(options, |options, (from, to)| options.between(from, to));
    maps.layers("route").try_fold(options, |options, (input, name)| options.layer(input, name))
}

fn generate(arguments: &Generate, progress: &Progress) -> Result<()> {
    let Generate { family, n, seed, regime, tables } = arguments;
    match *family {
        Family::Town(family) => {
            tables.check(true)?;
            let regime = regime.unwrap_or(ksink_town::Regime::Distance);
            let town =
                progress.during("generating", || Town::generate(family, *n as usize, regime, *seed))?;
            tables.write_town(&[], [&|out| town.write_places(out), &|out| town.write_links(out)], progress)
        }
        Family::Corridor(family) if regime.is_some() || tables.links.is_some() => Err(Error::input(format!(
            "{} is a family of corridors, and --links and --regime are for towns. Leave them out, or choose a town such as grid.",
            family.name()
        ))),
        Family::Corridor(family) => {
            write_all(&[], &[(Some(&tables.output), &|out| write_corridor(family, *n, *seed, out))], progress)
        }
    }
}

fn write_corridor(family: ksink_core::Family, n: u32, seed: u64, out: &mut dyn Write) -> Result<()> {
    writeln!(out, "people,length,capacity")?;
    for (row, [people, length, capacity]) in (1..).zip(family.generate(n as usize, seed)) {
        if row < n { writeln!(out, "{people},{length},{capacity}") } else { writeln!(out, "{people},,") }?;
    }
    Ok(())
}
