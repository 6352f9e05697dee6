"""Storing a figure in 256 colours, which takes a third of the bytes."""

from __future__ import annotations

import io

import numpy as np
from PIL import Image
from scipy.spatial import KDTree

_EXACT = 64


def reduced(png: bytes) -> bytes:
    """Keep the commonest colours exactly, since Pillow's own palettes tint even large areas."""
    image = Image.open(io.BytesIO(png)).convert("RGB")
    pixels = np.asarray(image, np.uint32)
    codes, which, counts = np.unique(pixels @ np.array([1 << 16, 1 << 8, 1]), return_inverse=True, return_counts=True)
    colours = np.column_stack([codes >> 16, codes >> 8 & 255, codes & 255])
    others = np.reshape(image.quantize(256 - _EXACT, Image.Quantize.MAXCOVERAGE).getpalette() or [], (-1, 3))
    palette = np.vstack([colours[np.argsort(-counts, stable=True)[:_EXACT]], others[: 256 - _EXACT]]).astype(np.uint8)
    few = Image.fromarray(KDTree(palette).query(colours)[1].astype(np.uint8)[which])
    few.putpalette(palette.tobytes())
    few.save(out := io.BytesIO(), "png", optimize=True)
    return out.getvalue()
