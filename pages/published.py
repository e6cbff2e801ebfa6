"""Can I trust this tool?"""

from rpa_app.dashboard import display, ui
from rpa_app.findings import published
from rpa_app.published import reproduce
from rpa_core.support.messages import say

display.title(say("Can I trust this tool?"), say("Published results"))
ui.caption(
    say(
        "Five papers by Fisheries and Oceans Canada and one model in its current method, computed again from "
        "their inputs. The sidebar doesn't affect this page."
    )
)
display.section(lambda: published.summary(reproduce()))
