"""A lab's list of standards as a spreadsheet: reading one, and a template to fill in."""

from storage.lab.standards_list.reader import MAX_BYTES, StandardsList, read_standards
from storage.lab.standards_list.template import template

__all__ = ["MAX_BYTES", "StandardsList", "read_standards", "template"]
