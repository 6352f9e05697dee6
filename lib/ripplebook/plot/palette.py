"""Storing a figure in 256 colours, which takes a third of the bytes."""

from __future__ import annotations

import io

import numpy as np
from PIL import Image
from scipy.spatial import KDTree

_EXACT_COLOURS = 64
_OTHER_COLOURS = 256 - _EXACT_COLOURS


def reduced(png: bytes) -> bytes:
    """Return the image `png` in 256 colours. The commonest stay exact: Pillow's own palettes tint even large areas."""
    drawn = Image.open(io.BytesIO(png)).convert("RGBA")
    image = Image.alpha_composite(Image.new("RGBA", drawn.size, "white"), drawn).convert("RGB")

    # One integer, 0xRRGGBB, for each pixel: numpy finds distinct integers much faster than distinct rows.
    packed = np.asarray(image, np.uint32) @ np.array([1 << 16, 1 << 8, 1])
    distinct, colour_of_pixel, counts = np.unique(packed, return_inverse=True, return_counts=True)
    colours = np.column_stack([distinct >> 16, (distinct >> 8) & 255, distinct & 255])

    commonest = colours[np.argsort(-counts, stable=True)[:_EXACT_COLOURS]]
    by_pillow = image.quantize(_OTHER_COLOURS, Image.Quantize.MAXCOVERAGE).getpalette() or []
    others = np.reshape(by_pillow, (-1, 3))[:_OTHER_COLOURS]
    palette = np.vstack([commonest, others]).astype(np.uint8)

    _, nearest_entry = KDTree(palette).query(colours)
    indexed = Image.fromarray(nearest_entry.astype(np.uint8)[colour_of_pixel])
    indexed.putpalette(palette.tobytes())
    out = io.BytesIO()
    indexed.save(out, "png", optimize=True)
    return out.getvalue()
