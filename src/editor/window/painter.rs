//! Draws egui's frames with OpenGL. The context is current only meanwhile, since hosts have their own.

use crate::editor::theme;
use baseview::gl::GlContext;
use baseview::{HandlerError, WindowContext};
use egui_glow::glow;
use std::io;

pub struct Painter {
    painter: egui_glow::Painter,
    gl: GlContext,
}

impl Painter {
    pub fn new(window: &WindowContext) -> Result<Self, HandlerError> {
        let gl = window.gl_context().ok_or_else(|| io::Error::other("there is no OpenGL"))?;
        // SAFETY, here and below: the window's own thread makes its context current, and releases it again.
        let painter = unsafe {
            gl.make_current()?;
            let functions = glow::Context::from_loader_function_cstr(|name| gl.get_proc_address(name));
            let painter = egui_glow::Painter::new(functions.into(), "", None, true);
            gl.make_not_current()?;
            painter
        };
        Ok(Self { painter: painter.map_err(|error| io::Error::other(error.to_string()))?, gl })
    }

    pub fn max_texture_side(&self) -> usize {
        self.painter.max_texture_side()
    }

    pub fn paint(
        &mut self,
        window: &WindowContext,
        context: &egui::Context,
        mut frame: egui::FullOutput,
    ) -> Result<(), HandlerError> {
        let (size, scale) = (window.size().physical, frame.pixels_per_point);
        let meshes = context.tessellate(std::mem::take(&mut frame.shapes), scale);
        unsafe { self.gl.make_current()? };
        self.painter.clear([size.width, size.height], theme::WINDOW.to_normalized_gamma_f32());
        self.painter.paint_and_update_textures(
            [size.width, size.height],
            scale,
            &meshes,
            &mut frame.textures_delta,
        );
        let swapped = self.gl.swap_buffers();
        unsafe { self.gl.make_not_current()? };
        Ok(swapped?)
    }
}

impl Drop for Painter {
    fn drop(&mut self) {
        // With another context current, this would delete the host's textures. Ours go with their context anyway.
        if unsafe { self.gl.make_current() }.is_ok() {
            self.painter.destroy();
            _ = unsafe { self.gl.make_not_current() };
        }
    }
}
