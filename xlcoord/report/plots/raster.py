"""A drawing as a PNG."""

import io
from functools import lru_cache

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgba
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Bbox
from PIL import Image, ImageDraw, PngImagePlugin

from xlcoord.report.plots.drawing import Drawing, typeface
from xlcoord.report.plots.look import PNG_DPI

_SCALE = 2.6  # pixels to a point


def png_bytes(drawing: Drawing) -> bytes:
    width, height = round(_SCALE * drawing.width), round(_SCALE * drawing.height)
    renderer = RendererAgg(width, height, 72 * _SCALE)
    np.asarray(renderer.buffer_rgba()).fill(255)
    to_pixels = Affine2D().scale(_SCALE, -_SCALE).translate(0, height)
    for strokes, pen, clip in drawing.shapes:
        context = renderer.new_gc()
        context.set_foreground(pen.colour)
        context.set_linewidth(pen.width)
        context.set_dashes(0, list(pen.dashes) or None)
        if clip:
            context.set_clip_rectangle(Bbox([[clip.left, clip.bottom], [clip.right, clip.top]]).transformed(to_pixels))
        for points in strokes:
            path = Path([*points, points[0]], closed=True) if pen.fill else Path(points)
            renderer.draw_path(context, path, to_pixels, to_rgba(pen.fill) if pen.fill else None)
    image = Image.frombytes("RGB", (width, height), renderer.buffer_rgba(), "raw", "RGBX")
    for label in drawing.labels:
        mask = _lettering(label.words, label.font.size, label.font.bold, round(_SCALE * label.font.width(label.words)))
        corner = round(_SCALE * label.box.left), round(_SCALE * label.box.top)
        image.paste(label.font.colour, corner, mask.rotate(90, expand=True) if label.turned else mask)
    stamp, buffer = PngImagePlugin.PngInfo(), io.BytesIO()
    stamp.add_text("Software", "xlcoord")
    image.save(buffer, "png", pnginfo=stamp, dpi=(PNG_DPI, PNG_DPI), compress_level=1)
    return buffer.getvalue()


@lru_cache(maxsize=512)
def _lettering(words: str, size: float, bold: bool, width: int) -> Image.Image:
    """Set at twice the size and reduced to its measured width, since hinting would change that."""
    face, height = typeface(bold, 2 * _SCALE * size), round(1.2 * _SCALE * size)
    mask = Image.new("L", (round(face.getlength(words)) + 2, 2 * height))
    ImageDraw.Draw(mask).text((0, 2 * 0.88 * _SCALE * size), words, 255, face, "ls")
    return mask.resize((width + 1, height), Image.Resampling.BOX)
