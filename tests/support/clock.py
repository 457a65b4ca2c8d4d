from datetime import datetime, timedelta, timezone


class HandClock:
    """A clock that moves only when a test moves it."""

    def __init__(self):
        self.now = datetime(2026, 3, 12, 9, 0, tzinfo=timezone(timedelta(hours=8)))

    def __call__(self):
        return self.now

    def advance(self, **span):
        self.now += timedelta(**span)
