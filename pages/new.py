"""Bring your own species."""

from rpa_app.dashboard import builders, display, facts_form, uploads

display.title("What do you know about it?", "New species")
for tab in display.tabs("new-tab", "From what you know", "From a file"):
    if tab == "From what you know":
        facts_form.new_species()
    else:
        uploads.draw()
        for _ in display.fold("Or build it from a growth curve and mortality", "fold-history"):
            builders.from_life_history()
