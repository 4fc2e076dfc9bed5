//! The scales of Tech 3341 section 2.7.

use super::paint::whole;
use crate::render::words::Words;
use loudline_analysis::text::{level, signed};
use std::ops::RangeInclusive;

pub const EBU_TARGET_LUFS: f64 = -23.0;

/// Steps between the marks, from the finest.
pub const STEPS_LU: [f64; 4] = [3.0, 6.0, 9.0, 18.0];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scale {
    pub target_lufs: f64,
    pub wide: bool,
    /// The scale runs all the way to full scale, wherever the target is.
    pub full: bool,
    pub relative: bool,
    pub lkfs: bool,
}

impl Scale {
    /// On the EBU's scales the target is two thirds of the way up, however the scale is labelled.
    pub fn range_lufs(self) -> RangeInclusive<f64> {
        if self.full {
            return -60.0..=0.0;
        }
        let above_lu = if self.wide { 18.0 } else { 9.0 };
        self.target_lufs - 2.0 * above_lu..=self.target_lufs + above_lu
    }

    pub fn unit(self) -> &'static str {
        if self.relative { "LU" } else { self.absolute_unit() }
    }

    pub fn absolute_unit(self) -> &'static str {
        if self.lkfs { "LKFS" } else { "LUFS" }
    }

    pub fn number(self, lufs: Option<f64>) -> String {
        if self.relative { signed(lufs.map(|lufs| lufs - self.target_lufs)) } else { level(lufs) }
    }

    pub fn with_unit(self, lufs: Option<f64>) -> String {
        format!("{} {}", self.number(lufs), self.unit())
    }

    pub fn mark(self, lufs: f64) -> String {
        match lufs - self.target_lufs {
            _ if !self.relative => whole(lufs),
            lu if lu > 0.01 => format!("+{}", whole(lu)),
            lu => whole(lu),
        }
    }

    pub fn words(self) -> Words<'static> {
        Words { lufs: self.absolute_unit(), ..Words::EDITOR }
    }
}

/// What one bar or needle shows.
#[derive(Clone, Copy)]
pub struct Level {
    pub name: &'static str,
    pub lufs: Option<f64>,
    pub max_lufs: Option<f64>,
}
