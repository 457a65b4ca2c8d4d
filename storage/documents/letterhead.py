"""What a document takes from the lab and not from the job."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Letterhead:
    name: str
    address: str
    contact: str = ""
    name_en: str = ""
    font: str = ""
    """The path of a font file to use instead of the bundled one."""
    signatures: Mapping[str, bytes] = field(default_factory=dict)
    """PNG or JPEG images, by staff id."""
