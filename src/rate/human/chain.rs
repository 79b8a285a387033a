//! The equations of an absorbing Markov chain: `x = constant + weights · x`.
//!
//! A Gauss-Seidel sweep in the order of depth settles most of them at once, but needs about as many rounds as the walk
//! has steps, which may be millions. So BiCGSTAB seeks the sweep's fixed point. All sums are in a fixed order, so the
//! result is the same on every machine.

use super::graph::{Edges, Graph};
use crate::control::{Meter, Stop};

/// The states of a sweep that count as one expansion.
const STATES_PER_EXPANSION: usize = 64;

/// The iterations after which the residual is computed anew, as rounding errors have gathered in it.
const RESTART: usize = 2000;

pub(super) struct Chain {
    ends: Vec<usize>,
    weights: Vec<(u32, f64)>,
}

fn dot(one: &[f64], other: &[f64]) -> f64 {
    one.iter().zip(other).map(|(one, other)| one * other).sum()
}

fn add(sum: &mut [f64], factor: f64, term: &[f64]) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum += factor * term);
}

impl Chain {
    /// `weight` takes a state, and another that one of its `edges` leads to.
    pub fn new(
        graph: &Graph,
        edges: &Edges,
        weight: impl Fn(usize, usize) -> f64,
        meter: &Meter,
    ) -> Result<Self, Stop> {
        if 3 * graph.bytes() + 100 * graph.len() > meter.control().memory() {
            return Err(Stop::Memory);
        }
        let mut chain = Self { ends: Vec::with_capacity(graph.len()), weights: Vec::new() };
        for state in 0..graph.len() {
            chain.weights.extend(edges.of(state).iter().map(|edge| (edge.state, weight(state, edge.state as usize))));
            chain.ends.push(chain.weights.len());
        }
        Ok(chain)
    }

    /// Sets `change` to what one sweep takes away from `values`. Without `constants` that is linear.
    fn sweep(
        &self,
        values: &[f64],
        constants: Option<&[f64]>,
        change: &mut [f64],
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        (0..=values.len() / STATES_PER_EXPANSION).try_for_each(|_| meter.spend(|| 0))?;
        change.copy_from_slice(values);
        let mut start = 0;
        for (state, &end) in self.ends.iter().enumerate() {
            let terms = self.weights[start..end].iter().map(|&(other, weight)| weight * change[other as usize]);
            change[state] = terms.fold(constants.map_or(0.0, |constants| constants[state]), |sum, term| sum + term);
            start = end;
        }
        change.iter_mut().zip(values).for_each(|(change, value)| *change = value - *change);
        Ok(())
    }

    /// Values with which no equation is off by more than `error`. That holds after a sweep that changes none by more.
    pub fn solve(&self, constants: &[f64], error: f64, meter: &mut Meter) -> Result<Vec<f64>, Stop> {
        let is_within = |residual: &[f64], error: f64| residual.iter().all(|value| value.abs() <= error);
        let [mut values, mut residual, mut along, mut across] = [(); 4].map(|()| vec![0.0; constants.len()]);
        loop {
            self.sweep(&values, Some(constants), &mut residual, meter)?;
            add(&mut values, -1.0, &residual);
            if is_within(&residual, error) {
                return Ok(values);
            }
            self.sweep(&values, Some(constants), &mut residual, meter)?;
            let (shadow, mut direction, mut rho) = (residual.clone(), residual.clone(), dot(&residual, &residual));
            for _ in 0..RESTART {
                self.sweep(&direction, None, &mut along, meter)?;
                let alpha = rho / dot(&shadow, &along);
                if !alpha.is_normal() {
                    break;
                }
                add(&mut values, -alpha, &direction);
                add(&mut residual, -alpha, &along);
                self.sweep(&residual, None, &mut across, meter)?;
                let omega = dot(&across, &residual) / dot(&across, &across);
                if !omega.is_normal() {
                    break;
                }
                add(&mut values, -omega, &residual);
                add(&mut residual, -omega, &across);
                if is_within(&residual, error / 2.0) {
                    break;
                }
                let beta = alpha / omega / rho;
                rho = dot(&shadow, &residual);
                for ((direction, residual), along) in direction.iter_mut().zip(&residual).zip(&along) {
                    *direction = residual + rho * beta * (*direction - omega * along);
                }
            }
        }
    }
}
