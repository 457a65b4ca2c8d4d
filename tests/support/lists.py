"""Reading a list of standards as the command does."""

from storage.lab import standards_list


def read_standards(data, answers=None):
    found = standards_list.read_standards(data, answers or {}).require_sound()
    return list(found.standards.values()), found.notes
