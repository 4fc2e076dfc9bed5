//! A host's audio buffers, which may be null, missing, surplus or on top of one another.

use loudline_engine::meter::MAX_CHANNELS;
use std::ops::Range;
use std::ptr;

/// This many outputs are copied with regard to one another.
const ROUTES_AT_A_TIME: usize = 64;

/// Outputs that lie on other channels' inputs are copied through the stack, in pieces of this size.
const PIECE_BYTES: usize = 256;

/// One bus of one block.
#[derive(Clone, Copy)]
pub struct HostBus {
    channels: *const *mut u8,
    channel_count: usize,
    sample_bytes: usize,
    frames: usize,
}

/// The channels that are measured, in the first places of an array that lives on the stack.
pub struct Channels<'a> {
    all: [&'a [f32]; MAX_CHANNELS],
    count: usize,
}

impl<'a> Channels<'a> {
    pub fn as_slice(&self) -> &[&'a [f32]] {
        &self.all[..self.count]
    }
}

impl HostBus {
    /// # Safety
    /// `channels` must be null or point to `channel_count` pointers. Each of those must be null or point to
    /// `frames` samples, for as long as the result is used.
    pub unsafe fn new<S>(channels: *mut *mut S, channel_count: usize, frames: usize) -> Self {
        let channel_count = if channels.is_null() { 0 } else { channel_count };
        Self { channels: channels.cast_const().cast(), channel_count, sample_bytes: size_of::<S>(), frames }
    }

    fn channel(&self, number: usize) -> Option<*mut u8> {
        // SAFETY: the pointer is within the count that `new` was promised.
        (number < self.channel_count)
            .then(|| unsafe { self.channels.add(number).read_unaligned() })
            .filter(|start| !start.is_null())
    }

    fn samples(&self, number: usize, frames: Range<usize>) -> Option<&[f32]> {
        let start = self.channel(number)?.cast::<f32>();
        let is_usable = self.sample_bytes == size_of::<f32>() && start.is_aligned();
        // SAFETY: `new` was promised this many samples, and nothing writes them while they are measured.
        is_usable.then(|| unsafe { std::slice::from_raw_parts(start, self.frames) })?.get(frames)
    }

    /// Returns how many channels it has, and the address of the first.
    pub fn place(&self) -> (usize, usize) {
        (self.channel_count, self.channel(0).map_or(0, <*mut u8>::addr))
    }

    /// Returns `None` unless this bus holds the `agreed` channels, and no sound in any others.
    pub fn measurable(&self, agreed: usize, frames: Range<usize>) -> Option<Channels<'_>> {
        let mut channels = Channels { all: [&[]; MAX_CHANNELS], count: agreed };
        for (number, samples) in channels.all.get_mut(..agreed)?.iter_mut().enumerate() {
            *samples = self.samples(number, frames.clone())?;
        }
        let mut surplus =
            (agreed..self.channel_count).filter_map(|number| self.samples(number, frames.clone()));
        surplus.all(|samples| samples.iter().all(|&sample| sample == 0.0)).then_some(channels)
    }
}

/// One output, and the input that it takes. With none it is silent.
#[derive(Clone, Copy)]
struct Route {
    input: Option<*mut u8>,
    output: *mut u8,
    bytes: usize,
}

impl Route {
    const UNUSED: Self = Self { input: None, output: ptr::null_mut(), bytes: 0 };

    fn writes_over(&self, start: *mut u8, bytes: usize) -> bool {
        self.output < start.wrapping_add(bytes) && start < self.output.wrapping_add(self.bytes)
    }
}

/// Gives each output channel the samples of the input channel in the same place, or else silence.
pub fn pass_through(mut inputs: impl Iterator<Item = HostBus>, outputs: impl Iterator<Item = HostBus>) {
    let mut routes = [Route::UNUSED; ROUTES_AT_A_TIME];
    let mut count = 0;
    for output_bus in outputs {
        let input_bus = inputs.next().filter(|bus| bus.sample_bytes == output_bus.sample_bytes);
        for number in 0..output_bus.channel_count {
            let Some(output) = output_bus.channel(number) else { continue };
            let input = input_bus.and_then(|bus| bus.channel(number));
            routes[count] = Route { input, output, bytes: output_bus.frames * output_bus.sample_bytes };
            count += 1;
            if count == ROUTES_AT_A_TIME {
                follow(&mut routes[..std::mem::take(&mut count)]);
            }
        }
    }
    follow(&mut routes[..count]);
}

fn follow(routes: &mut [Route]) {
    // Where outputs share a buffer, the first that has audio gets it.
    for number in 0..routes.len() {
        let Route { input, output, bytes } = routes[number];
        let rivals = if input.is_some() { &routes[..number] } else { &*routes };
        if rivals.iter().any(|rival| rival.input.is_some() && rival.writes_over(output, bytes)) {
            routes[number] = Route::UNUSED;
        }
    }
    let copies = || {
        routes.iter().filter_map(|route| Some((route.input.filter(|&input| input != route.output)?, route)))
    };
    let crossing = copies().find_map(|(input, route)| {
        let (_, other) = copies()
            .find(|(_, other)| other.output != route.output && other.writes_over(input, route.bytes))?;
        Some(other.output > input)
    });
    match crossing {
        Some(is_backwards) => copy_through_the_stack(routes, is_backwards),
        // SAFETY: both buffers have this length, and `copy` lets them overlap.
        None => copies().for_each(|(input, route)| unsafe { ptr::copy(input, route.output, route.bytes) }),
    }
    for route in routes.iter().filter(|route| route.input.is_none() && route.bytes > 0) {
        // SAFETY: the buffer has this length, and all that it held has been copied.
        unsafe { route.output.write_bytes(0, route.bytes) };
    }
}

/// Reads a piece of every input before it writes that piece of any output.
#[cold]
#[inline(never)]
fn copy_through_the_stack(routes: &[Route], is_backwards: bool) {
    let mut pieces = [[0_u8; PIECE_BYTES]; ROUTES_AT_A_TIME];
    let count = routes.iter().map(|route| route.bytes.div_ceil(PIECE_BYTES)).max().unwrap_or(0);
    for number in 0..count {
        let start = PIECE_BYTES * if is_backwards { count - 1 - number } else { number };
        let length = |route: &Route| route.bytes.saturating_sub(start).min(PIECE_BYTES);
        for (route, piece) in routes.iter().zip(&mut pieces) {
            if let Some(input) = route.input {
                // SAFETY: the piece lies within the buffer.
                unsafe { ptr::copy(input.wrapping_add(start), piece.as_mut_ptr(), length(route)) };
            }
        }
        for (route, piece) in routes.iter().zip(&pieces).filter(|(route, _)| route.input.is_some()) {
            // SAFETY: the piece lies within the buffer.
            unsafe { ptr::copy(piece.as_ptr(), route.output.wrapping_add(start), length(route)) };
        }
    }
}
