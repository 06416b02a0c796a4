"""What a site may set about its documents."""

import io
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Literal, NamedTuple

from PIL import Image, ImageOps

_LOGO_PIXELS = (600, 150)  # 300 dpi at the largest size that it prints


@dataclass(frozen=True, slots=True)
class SheetStyle:
    """The paper and the letterhead. With no `paper`, US units print on Letter and SI on A4."""

    paper: Literal["letter", "a4"] | None = None
    site_name: str = ""
    logo: Path | None = None


class Signatures(NamedTuple):
    """Who prepared a sheet, and who approved it on which day. A box whose text is empty is left to fill in."""

    prepared_by: str = ""
    approved_by: str = ""
    approved_on: str = ""


UNSIGNED = Signatures()


class LogoError(ValueError):
    """The site's logo cannot be read."""


def read_logo(path: Path) -> Image.Image:
    """Return the logo on a white background, scaled down to the resolution at which it prints."""
    try:
        return _decode(path.read_bytes())
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError) as error:
        reason = getattr(error, "strerror", None) or "it is not a whole PNG or JPEG image"
        raise LogoError(f"Cannot read the logo {path}: {reason}.") from error


@lru_cache(maxsize=1)
def _decode(data: bytes) -> Image.Image:
    with Image.open(io.BytesIO(data), formats=("PNG", "JPEG")) as image:
        logo = ImageOps.exif_transpose(image).convert("RGBA")
    logo.thumbnail(_LOGO_PIXELS)
    return Image.alpha_composite(Image.new("RGBA", logo.size, "white"), logo).convert("RGB")
