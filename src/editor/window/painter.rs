//! Draws egui's frames with OpenGL. The context is current only meanwhile, since hosts have their own.

use super::native;
use crate::editor::theme;
use baseview::gl::GlContext;
use baseview::{HandlerError, WindowContext};
use egui_glow::glow;
use std::io;

/// Keeps a context current, and releases it again after a panic too.
struct Current<'a>(&'a GlContext);

impl<'a> Current<'a> {
    fn new(gl: &'a GlContext) -> Result<Self, HandlerError> {
        // SAFETY: a context cannot leave its window's thread, and no other thread has it current.
        unsafe { gl.make_current()? };
        Ok(Self(gl))
    }
}

impl Drop for Current<'_> {
    fn drop(&mut self) {
        // SAFETY: this thread made it current, and nothing draws after this.
        _ = unsafe { self.0.make_not_current() };
    }
}

pub struct Painter {
    painter: egui_glow::Painter,
    gl: GlContext,
}

impl Painter {
    pub fn new(window: &WindowContext) -> Result<Self, HandlerError> {
        let gl = window.gl_context().ok_or_else(|| io::Error::other("there is no OpenGL"))?;
        let current = Current::new(&gl)?;
        // Otherwise each frame would hold the host's thread until the screen's next refresh. A driver may refuse.
        _ = native::turn_off_vsync(&gl);
        // SAFETY: the context is current, and the addresses are its own.
        let functions = unsafe { glow::Context::from_loader_function_cstr(|name| gl.get_proc_address(name)) };
        let painter = egui_glow::Painter::new(functions.into(), "", None, true);
        drop(current);
        Ok(Self { painter: painter.map_err(|error| io::Error::other(error.to_string()))?, gl })
    }

    pub fn max_texture_side(&self) -> usize {
        self.painter.max_texture_side()
    }

    pub fn paint(
        &mut self,
        size_px: [u32; 2],
        context: &egui::Context,
        mut frame: egui::FullOutput,
    ) -> Result<(), HandlerError> {
        let scale = frame.pixels_per_point;
        let meshes = context.tessellate(std::mem::take(&mut frame.shapes), scale);
        let _current = Current::new(&self.gl)?;
        self.painter.clear(size_px, theme::WINDOW.to_normalized_gamma_f32());
        self.painter.paint_and_update_textures(size_px, scale, &meshes, &mut frame.textures_delta);
        Ok(self.gl.swap_buffers()?)
    }
}

impl Drop for Painter {
    fn drop(&mut self) {
        // With another context current, this would delete the host's textures. Ours go with their context anyway.
        if let Ok(_current) = Current::new(&self.gl) {
            self.painter.destroy();
        }
    }
}
