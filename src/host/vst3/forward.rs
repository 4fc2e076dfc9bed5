/// Writes methods that pass a call on, unchanged, to the same interface of `self.inner`.
macro_rules! forward {
    ($interface:ident: $(fn $method:ident($($argument:ident: $type:ty),*) -> $result:ty;)*) => {
        $(
            unsafe fn $method(&self, $($argument: $type),*) -> $result {
                // SAFETY: the inner method asks of its caller what this one does.
                unsafe { $interface::$method(&self.inner, $($argument),*) }
            }
        )*
    };
}

pub(super) use forward;
