//! The engine for one bus, as the parameters set it up.

use super::edges::Edges;
use crate::plugin::shared::channel_order::{Bus, Layouts};
use crate::plugin::shared::event::Setup;
use crate::plugin::shared::modes::Measure;
use crate::plugin::shared::parameters::Parameters;
use loudline_analysis::signal::Detectors;
use loudline_engine::meter::grid::Grid;
use loudline_engine::meter::slicer::Slicer;

pub struct Slicers {
    pub bus: Bus,
    pub grid: Grid,
    layouts: Layouts,
    pub setup: Setup,
    pub setup_key: u64,
    /// One slicer keeps its place in the measurement while the other moves the bars in stand-by.
    pub measured: Slicer,
    pub unmeasured: Slicer,
    /// These keep in step with the measuring slicer.
    pub detectors: Detectors,
    pub edges: Edges,
}

fn setup_of(parameters: &Parameters, layouts: &Layouts) -> Setup {
    Setup {
        layout: parameters.layout(layouts),
        by_position: parameters.measure.value() == Measure::Timeline,
        include_lfe: parameters.include_lfe.value(),
        ballistics: parameters.ballistics.value().ballistics(),
    }
}

impl Slicers {
    /// This allocates, so it must not run on the audio thread. Returns `None` for a rate or a width that cannot
    /// be measured.
    pub fn new(bus: Bus, parameters: &Parameters) -> Option<Self> {
        let grid = Grid::new(bus.rate_hz).ok()?;
        let layouts = Layouts::of(bus)?;
        let setup = setup_of(parameters, &layouts);
        let slicer = || Slicer::new(grid, &setup.layout, &setup.applied_to(Default::default()));
        Some(Self {
            bus,
            grid,
            layouts,
            setup,
            setup_key: setup.key(),
            measured: slicer(),
            unmeasured: slicer(),
            detectors: Detectors::new(grid, bus.channels),
            edges: Edges::new(bus.channels),
        })
    }

    /// The measuring slicer takes the new setup only when it next restarts.
    pub fn follow(&mut self, parameters: &Parameters) {
        let setup = setup_of(parameters, &self.layouts);
        if setup != self.setup {
            self.setup = setup;
            self.setup_key = setup.key();
            self.unmeasured.configure(&setup.layout, &setup.applied_to(Default::default()));
        }
    }

    /// Returns the measurement's position.
    pub fn measured_s(&self) -> f64 {
        self.grid.seconds(self.measured.frame())
    }

    pub fn frame_at(&self, seconds: f64) -> i64 {
        (seconds * f64::from(self.grid.rate_hz())).round() as i64
    }
}
