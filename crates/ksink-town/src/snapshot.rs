//! Imported towns and curves as bytes, to pass between processes that run the same release.

use ksink_show::{Error, ErrorKind, Result, WriteOptions};
use serde::{Deserialize, Serialize};

use crate::import::Import;
use crate::imported::{Imported, memory, text};
use crate::plan::{Curve, Plan, SavedPlan, Settings, Stats};
use crate::town::Town;

#[derive(Serialize, Deserialize)]
struct Points {
    /// Each k, with its plan's JSON or why there is none.
    plans: Vec<(usize, std::result::Result<String, String>)>,
    seconds: [f64; 2],
}

#[doc(hidden)]
impl Import {
    /// All that [`Town::from_snapshot`] needs to make the town without the layers.
    pub fn snapshot(&self) -> Result<Vec<u8>> {
        Ok(serde_json::to_vec(&Imported::of(self)?).map_err(std::io::Error::from)?)
    }
}

#[doc(hidden)]
impl Town {
    pub fn from_snapshot(snapshot: &[u8]) -> Result<Self> {
        serde_json::from_slice::<Imported>(snapshot).map_err(std::io::Error::from)?.into_town()
    }
}

#[doc(hidden)]
impl Curve {
    pub fn snapshot(&self) -> Result<Vec<u8>> {
        let save = |(k, plan): &(usize, Result<Plan>)| {
            Ok(match plan {
                Ok(plan) => (*k, Ok(text(|out| plan.write_json(out, &WriteOptions::default()))?)),
                Err(error) => (*k, Err(error.to_string())),
            })
        };
        let points = Points {
            plans: self.plans.iter().map(save).collect::<Result<_>>()?,
            seconds: [self.stats.read_seconds, self.stats.solve_seconds],
        };
        Ok(serde_json::to_vec(&points).map_err(std::io::Error::from)?)
    }

    /// `town` and `settings` are those that the curve was asked with.
    pub fn from_snapshot(snapshot: &[u8], town: &Town, settings: Settings) -> Result<Self> {
        let Points { plans, seconds: [read_seconds, solve_seconds] } =
            serde_json::from_slice(snapshot).map_err(std::io::Error::from)?;
        let restore = |(k, plan)| {
            Ok(match plan {
                Ok(json) => (k, Ok(SavedPlan::read(memory("a plan of the curve", json))?.restore(town)?)),
                Err(reason) => (k, Err(Error::new(ErrorKind::NoPlan, reason))),
            })
        };
        let plans = plans.into_iter().map(restore).collect::<Result<_>>()?;
        Ok(Self { town: town.clone(), settings, plans, stats: Stats { read_seconds, solve_seconds } })
    }
}
