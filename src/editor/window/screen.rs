//! Pixels to a point. The host asks for the editor's size before there is a window to ask.

use parking_lot::Mutex;

/// The window library takes the system's scale where there is one, and else the host's.
#[derive(Default)]
pub struct ScreenScale {
    of_host: Mutex<Option<f64>>,
    /// The scale that the open window last reported.
    of_window: Mutex<Option<f64>>,
}

impl ScreenScale {
    pub fn get(&self) -> f64 {
        let of_window = *self.of_window.lock();
        of_window.or_else(of_system).or(self.of_host()).unwrap_or(1.0)
    }

    pub fn of_host(&self) -> Option<f64> {
        *self.of_host.lock()
    }

    /// Takes the host's scale, unless no screen could have it.
    pub fn suggest(&self, scale: f64) -> bool {
        // On macOS sizes are in points, and a host has no scale to give.
        let is_plausible = (0.25..=8.0).contains(&scale) && !cfg!(target_os = "macos");
        if is_plausible && self.of_host.lock().replace(scale) != Some(scale) {
            self.set_of_window(None);
        }
        is_plausible
    }

    pub fn set_of_window(&self, scale: Option<f64>) {
        *self.of_window.lock() = scale;
    }
}

#[cfg(target_os = "linux")]
fn of_system() -> Option<f64> {
    let (connection, _) = x11rb::connect(None).ok()?;
    let resources = x11rb::resource_manager::new_from_default(&connection).ok()?;
    Some(f64::from(resources.get_value::<u32>("Xft.dpi", "").ok()??) / 96.0)
}

/// A host that is not aware of scaling is told 96, and Windows then stretches its windows.
#[cfg(windows)]
fn of_system() -> Option<f64> {
    // SAFETY: it only reads a setting.
    Some(f64::from(unsafe { windows_sys::Win32::UI::HiDpi::GetDpiForSystem() }) / 96.0)
}

#[cfg(not(any(target_os = "linux", windows)))]
fn of_system() -> Option<f64> {
    None
}
