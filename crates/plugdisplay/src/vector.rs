//! Runs a loop with the widest vector instructions that the processor has.

use std::sync::LazyLock;

use fearless_simd::Level;

static BEST: LazyLock<Level> = LazyLock::new(Level::new);

#[inline]
pub(crate) fn level() -> Level {
    #[cfg(test)]
    if let Some(level) = tried::LEVEL.get() {
        return level;
    }
    *BEST
}

/// Compiles an expression once for each set of instructions, and picks one at run time. Only what is inlined
/// into it gains, so it should be plain loops over slices, or use the vectors of the `simd` that it names.
macro_rules! vectorised {
    ($simd:ident => $work:expr) => {
        fearless_simd::dispatch!($crate::vector::level(), $simd => $work)
    };
    ($work:expr) => {
        vectorised!(_simd => $work)
    };
}
pub(crate) use vectorised;

/// Reads one item of each cache line. A loop this bare has many misses under way at once, where the work that
/// follows would wait for each in turn.
pub(crate) fn fetch<T: Copy>(items: &[T]) {
    const LINE_BYTES: usize = 64;
    for item in items.iter().step_by(LINE_BYTES / size_of::<T>()) {
        std::hint::black_box(*item);
    }
}

#[cfg(test)]
pub(crate) mod tried {
    use std::cell::Cell;

    use fearless_simd::Level;

    thread_local!(pub(super) static LEVEL: Cell<Option<Level>> = const { Cell::new(None) });

    /// Runs `test` with each set of instructions that this processor has.
    pub fn at_every_level(mut test: impl FnMut()) {
        #[cfg(target_arch = "x86_64")]
        let between = [super::BEST.as_sse4_2().map(Level::Sse4_2), super::BEST.as_avx2().map(Level::Avx2)];
        #[cfg(not(target_arch = "x86_64"))]
        let between = [];
        for level in between.into_iter().chain([Some(Level::baseline()), None]) {
            LEVEL.set(level);
            test();
        }
    }
}
