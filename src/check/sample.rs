mod sealed {
    pub trait Sealed {}
}

/// A type of sample. An integer's full scale is that of its type, so shift 24 bits up by 8.
pub trait Sample: Copy + sealed::Sealed {
    /// Converts the sample to a float whose full scale is 1.
    fn to_f32(self) -> f32;
}

macro_rules! samples {
    ($($type:ty => $full_scale:expr),*) => {$(
        impl sealed::Sealed for $type {}

        impl Sample for $type {
            fn to_f32(self) -> f32 {
                self as f32 / $full_scale
            }
        }
    )*};
}

samples!(i16 => 32_768.0, i32 => 2_147_483_648.0, f32 => 1.0, f64 => 1.0);
