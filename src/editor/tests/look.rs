//! The typeface and the palette.

use super::Bench;
use crate::editor::theme::{self, AMBER, BLUE, GREEN, PANEL, QUIET, RED, TEXT, VIOLET};
use egui::{Color32, Rgba};

type Matrix = [[f32; 3]; 3];

/// Normal sight, then protanopia, deuteranopia and tritanopia by Machado, Oliveira and Fernandes (2009).
const SIGHTS: [Matrix; 4] = [
    [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]],
    [[0.1523, 1.0526, -0.2049], [0.1145, 0.7863, 0.0992], [-0.0039, -0.0481, 1.0520]],
    [[0.3673, 0.8606, -0.2280], [0.2801, 0.6725, 0.0474], [-0.0118, 0.0429, 0.9689]],
    [[1.2555, -0.0767, -0.1788], [-0.0784, 0.9308, 0.1476], [0.0047, 0.6914, 0.3039]],
];

/// From linear sRGB to XYZ, each as a share of white's.
const TO_XYZ: Matrix = [[0.4339, 0.3762, 0.1899], [0.2126, 0.7152, 0.0722], [0.0177, 0.1095, 0.8728]];

fn xyz(colour: Color32, sight: Matrix) -> [f32; 3] {
    let times = |matrix: Matrix, [a, b, c]: [f32; 3]| {
        matrix.map(|row| (row[0] * a + row[1] * b + row[2] * c).clamp(0.0, 1.0))
    };
    let linear = Rgba::from(colour);
    times(TO_XYZ, times(sight, [linear.r(), linear.g(), linear.b()]))
}

fn cielab(colour: Color32, sight: Matrix) -> [f32; 3] {
    let [x, y, z] = xyz(colour, sight).map(f32::cbrt);
    [116.0 * y - 16.0, 500.0 * (x - y), 200.0 * (y - z)]
}

#[test]
fn colours_that_have_a_meaning_stay_apart_and_legible_for_colour_blind_eyes() {
    let colours = [GREEN, AMBER, RED, BLUE, VIOLET];
    for sight in SIGHTS {
        for (number, &one) in colours.iter().enumerate() {
            for &other in &colours[..number] {
                let steps = cielab(one, sight).into_iter().zip(cielab(other, sight));
                let distance = steps.map(|(a, b)| (a - b).powi(2)).sum::<f32>().sqrt();
                assert!(distance > 20.0, "{one:?} and {other:?} are {distance} apart");
            }
        }
    }
    // WCAG 2 asks this contrast of small text.
    for colour in colours.into_iter().chain([TEXT, QUIET]) {
        let [light, dark] = [colour, PANEL].map(|colour| xyz(colour, SIGHTS[0])[1] + 0.05);
        assert!(light / dark >= 4.5, "{colour:?}");
    }
}

#[test]
fn a_changing_number_stands_still() {
    let bench = Bench::new(2);
    for font in [theme::regular(40.0), theme::bold(40.0)] {
        let width = |digit: u8| {
            let number = format!("−{digit}{digit}.{digit}");
            bench.harness.ctx.fonts_mut(|fonts| fonts.layout_no_wrap(number, font.clone(), TEXT).size().x)
        };
        assert_eq!(Vec::from_iter((0..10).map(width)), [width(0); 10]);
    }
}
