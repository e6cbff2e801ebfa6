"""Bring your own species."""

from rpa_app.dashboard import builders, display, facts_form, uploads
from rpa_core.support.messages import say

display.title(say("What do you know about it?"), say("New species"))
for tab in display.tabs("new-tab", say("From what you know"), say("From a file")):
    if tab == say("From what you know"):
        facts_form.new_species()
    else:
        uploads.draw()
        for _ in display.fold(say("Or build it from a growth curve and mortality"), "fold-history"):
            builders.from_life_history()
