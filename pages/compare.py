"""Which option is best, and what do I hand in?"""

from rpa_app.dashboard import controls, display, option_editor, report_maker, sharing, state, ui
from rpa_app.findings import comparison, options
from rpa_core.support.messages import say

OPTIONS, REPORT = say("Options"), say("Report and share")
scenario, assessment = state.scenario(), state.assessment()
display.title(say("Which option is best, and what do I hand in?"))
for tab in display.tabs("compare-tab", OPTIONS, REPORT):
    if tab == REPORT:
        report_maker.choices()
        sharing.keep_and_share()
        continue
    option_editor.form()
    display.section(options.summary, option_editor.compared())
    option_editor.listing()
    if scenario.recovery.strategy_rates:
        controls.setting("recovery.use_strategy_rates")
    if scenario != state.baseline():
        for _ in display.fold(say("My changes against the baseline"), "fold-changes", is_open=True):
            named = [(say("Baseline"), state.baseline_assessment()), (say("With my changes"), assessment)]
            display.section(comparison.side_by_side, named)
            ui.button(
                say("Make this the baseline"),
                key="rebase",
                on_click=state.load,
                args=(scenario,),
                help=say("Faint lines, differences and Reset then start from here."),
            )
