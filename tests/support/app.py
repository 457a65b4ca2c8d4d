"""Keys for the real Textual app under its test pilot."""

from textual import events

from tests.support.user import keys


async def burst(pilot, script):
    """Queue every key at once, as fast typing does, and wait until all work is done."""
    for key in keys(script):
        pilot.app.post_message(events.Key(key, key if len(key) == 1 else None))
    await pilot.pause()
    await pilot.app.workers.wait_for_complete()
    await pilot.pause()


def shown(pilot):
    """The text that the app's one widget really renders."""
    view = pilot.app.focused
    return "\n".join(view.render_line(y).text for y in range(view.size.height))
