"""A lab's list of standards as a spreadsheet: reading one, and a template to fill in."""

from storage.standards_sheet.blank import template
from storage.standards_sheet.reader import MAX_BYTES, read_standards

__all__ = ["MAX_BYTES", "read_standards", "template"]
