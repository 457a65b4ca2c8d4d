"""What a document takes from the lab and not from the job."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from storage.job import Job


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

    def typeface(self, bundled: Path) -> Path:
        return Path(self.font) if self.font else bundled

    def as_issued(self, job: Job) -> "Letterhead":
        """For an issued job, the lab as it was on that day."""
        approval = job.signatures.get("approver")
        if approval is None or "lab" not in approval.data:
            return self
        then = approval.data["lab"]
        return replace(
            self, **{n: then.get(n, "") for n in ("name", "address", "contact", "name_en")}
        )
