"""Preparing the picture of a handwritten signature."""

import base64
import io

from PIL import Image, ImageOps

from procedures.common.errors import BadInput
from procedures.common.text import Text

MAX_BYTES = 10_000_000
_IMAGE_SIZE = (600, 240)


def prepared(data: bytes) -> str:
    """A scan or a photograph as a small PNG in base64, without its metadata."""
    try:
        with Image.open(io.BytesIO(data), formats=("PNG", "JPEG")) as opened:
            if opened.width * opened.height > 50_000_000:
                raise ValueError
            image = ImageOps.exif_transpose(opened).convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        unreadable = Text(
            "不是可读的 PNG 或 JPEG 图片（最大 5000 万像素）。",
            "It is not a readable PNG or JPEG of at most 50 megapixels.",
        )
        raise BadInput(unreadable) from None
    image.thumbnail(_IMAGE_SIZE)
    flat = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image).convert("RGB")
    flat.save(encoded := io.BytesIO(), "PNG", optimize=True)
    return base64.b64encode(encoded.getvalue()).decode("ascii")
