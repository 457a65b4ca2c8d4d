"""The baseline for start-up and for painting: a Textual app that only shows what is typed."""

from textual.app import App
from textual.widgets import Static


class Bare(App):
    typed = ""

    def compose(self):
        yield Static("ready")

    def on_key(self, event):
        self.typed = "" if event.key == "enter" else self.typed + (event.character or "")
        self.query_one(Static).update(self.typed or "ready")


Bare().run()
