use ksink_core::{Arrivals, Solver};
use ksink_testkit::simulator::{self, Pulse};
use ksink_testkit::{Instance, assert_close};

use crate::small_instances;

#[test]
fn arrivals_follow_the_simulated_queues() {
    for instance in small_instances(600).chain((0..32).map(|seed| Instance::random(seed, 150))) {
        let path = instance.path();
        let Ok(solution) = Solver::new(&path).solve(2) else { continue };
        for sinks in solution.sinks.chunks(1).chain([&solution.sinks[..]]) {
            let pulses: Vec<Pulse> =
                sinks.iter().flat_map(|sink| simulator::arrivals(&instance, sink)).collect();
            let total: f64 = pulses.iter().map(|pulse| pulse.weight).sum();
            let arrivals = Arrivals::of(&path, sinks);
            let by = |time: f64| simulator::arrived_by(&pulses, time);
            let is_reached_at = |weight: f64, time: f64| {
                by(time * (1.0 - 1e-9) - 1e-30) <= weight + 1e-9 * total
                    && weight - 1e-9 * total <= by(time * (1.0 + 1e-9))
            };
            for time in (0..=41)
                .map(|step| solution.time * f64::from(step) / 40.0)
                .chain(pulses.iter().map(|pulse| pulse.end))
            {
                assert!(
                    is_reached_at(arrivals.weight_by(time), time),
                    "at {time}: {arrivals:?} of {instance:?}"
                );
            }
            for share in [0.5, 0.9, 0.95] {
                assert!(
                    is_reached_at(share * total, arrivals.time_of_share(share)),
                    "{share} of {instance:?}"
                );
            }
            if total > 0.0 {
                let waiting: f64 =
                    pulses.iter().map(|pulse| pulse.weight * pulse.start.midpoint(pulse.end)).sum();
                assert!(
                    (arrivals.mean_time() - waiting / total).abs() <= 1e-9 * solution.time,
                    "{instance:?}"
                );
                assert_close!(
                    arrivals.points().last().unwrap().0,
                    simulator::last_arrival(&pulses),
                    "{instance:?}"
                );
            }
        }
    }
}
