//! Gives each stem a colour that can be told from the others', and that it keeps when the project is reopened.

use crate::plugin::shared::config::Config;

pub type Colour = [u8; 3];

/// The colours are in an order that keeps the first few furthest apart. All can be read on the editor's panels.
pub const PALETTE: [Colour; 16] = [
    [77, 159, 235],
    [255, 170, 50],
    [60, 200, 120],
    [240, 100, 190],
    [150, 110, 255],
    [70, 225, 230],
    [240, 235, 80],
    [235, 235, 240],
    [240, 85, 70],
    [160, 235, 110],
    [255, 185, 165],
    [200, 175, 255],
    [175, 120, 70],
    [30, 145, 150],
    [125, 160, 35],
    [140, 145, 160],
];

/// Colours that are nearer than this, in steps of red, green and blue together, are taken for one.
const LEAST_DISTANCE: f64 = 60.0;

fn are_alike(a: Colour, b: Colour) -> bool {
    let squares = a.into_iter().zip(b).map(|(a, b)| f64::from(a.abs_diff(b)).powi(2));
    squares.sum::<f64>().sqrt() < LEAST_DISTANCE
}

/// A host may give its tracks shades of one colour, which thin curves do not show.
fn have_one_hue(a: Colour, b: Colour) -> bool {
    const LEAST_TURN: f32 = 1.0 / 12.0;
    let [a, b] = [a, b]
        .map(|[red, green, blue]| egui::ecolor::HsvaGamma::from(egui::Color32::from_rgb(red, green, blue)).h);
    (a - b).abs().min(1.0 - (a - b).abs()) < LEAST_TURN
}

/// Returns each instance's colour: the user's, one that it was given before, its track's, or else a new one.
/// Hosts often give many tracks one colour, and a copied track has its original's.
pub fn assign(configs: &[&Config]) -> Vec<Colour> {
    let settings: Vec<_> = configs.iter().map(|config| config.settings()).collect();
    let mut colours: Vec<Option<Colour>> = settings.iter().map(|settings| settings.colour).collect();
    let is_free = |colours: &[Option<Colour>], new| !colours.iter().flatten().any(|&old| are_alike(old, new));
    for (number, settings) in settings.iter().enumerate() {
        let is_copy = colours.contains(&settings.given_colour) && configs.len() <= PALETTE.len();
        colours[number] = colours[number].or(settings.given_colour.filter(|_| !is_copy));
    }
    for (number, config) in configs.iter().enumerate() {
        let of_track = config.placement.lock().track_colour;
        colours[number] = colours[number].or(of_track.filter(|&colour| {
            is_free(&colours, colour) && !colours.iter().flatten().any(|&old| have_one_hue(old, colour))
        }));
    }
    let mut assigned = Vec::new();
    for (number, config) in configs.iter().enumerate() {
        if colours[number].is_none() {
            let free = PALETTE.into_iter().find(|&colour| is_free(&colours, colour));
            let unused = || PALETTE.into_iter().find(|&colour| !colours.contains(&Some(colour)));
            colours[number] = free.or_else(unused).or(Some(PALETTE[number % PALETTE.len()]));
            if configs.len() > 1 {
                config.change_settings(|settings| settings.given_colour = colours[number]);
            }
        }
        assigned.extend(colours[number]);
    }
    assigned
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plugin::Instance;

    #[test]
    fn only_one_of_several_reds_is_kept() {
        let instances = [(); 3].map(|()| Instance::new().0);
        let configs: Vec<&Config> = instances.iter().map(|instance| &*instance.config).collect();
        for (config, red) in configs.iter().zip([[240, 60, 60], [150, 30, 40], [250, 140, 130]]) {
            config.placement.lock().track_colour = Some(red);
        }
        assert_eq!(assign(&configs), [[240, 60, 60], PALETTE[0], PALETTE[1]]);
    }

    #[test]
    fn sixteen_tracks_of_one_colour_are_told_apart_and_stay_so_in_any_order() {
        let instances = [(); 16].map(|()| Instance::new().0);
        let mut configs: Vec<&Config> = instances.iter().map(|instance| &*instance.config).collect();
        for config in &configs {
            config.placement.lock().track_colour = Some(PALETTE[3]);
        }
        let colours = assign(&configs);
        for (number, &colour) in colours.iter().enumerate() {
            assert!(!colours[..number].iter().any(|&other| are_alike(colour, other)), "{colour:?}");
        }
        configs.reverse();
        assert!(assign(&configs).into_iter().eq(colours.into_iter().rev()));
    }
}
