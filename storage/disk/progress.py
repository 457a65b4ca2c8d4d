"""How long work reports its progress."""

from collections.abc import Callable

Progress = Callable[[int, int], object]
"""Told how many of how many are done. It may raise a refusal to stop the work there."""


def unreported(done: int, total: int) -> None:
    """For work that nobody watches."""
