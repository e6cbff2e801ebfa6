"""The works that a report cites. A title is given only where it was read in the work itself."""

from collections.abc import Iterable, Sequence

from rpa_app.reports.document import Exhibit, Part
from rpa_app.results.blocks import Text, note
from rpa_core.scenario.scenario import Scenario

_SERIES = "DFO Can. Sci. Advis. Sec. Res. Doc."
# As the text cites it → its entry
_WORKS = {
    "DFO 2013": "DFO. 2013. Recovery potential modelling of Carmine Shiner (Notropis percobromus) in Canada. "
    f"{_SERIES} 2013/013.",
    "Froese and Binohlan 2000": "Froese and Binohlan. 2000. [Length at maturity, from the greatest length.]",
    "Humbert et al. 2009": "Humbert et al. 2009. [A population's trend, from counts.]",
    "Lamothe et al.": "Lamothe, van der Lee, Drake and Koops. [The Eastern Sand Darter model.] Canadian "
    "Journal of Fisheries and Aquatic Sciences. doi 10.1139/cjfas-2020-0288.",
    "Lorenzen 2000": "Lorenzen. 2000. [Mortality, from body length.]",
    "McGowan et al. 2011": "McGowan et al. 2011. [Uncertain inputs in population projections.]",
    "Niel and Lebreton 2005": "Niel and Lebreton. 2005. [Maximum growth, from generation time.]",
    "Randall and Minns 2000": "Randall and Minns. 2000. [Maximum growth, from weight at maturity.]",
    "Randall et al. 1995": "Randall et al. 1995. [The area that a fish needs, from its length.]",
    "Reed et al. 2003": "Reed et al. 2003. [Catastrophes, and minimum viable populations, in vertebrates.]",
    "Then et al. 2015": "Then et al. 2015. [Natural mortality, from the greatest age.]",
    "van der Lee and Koops 2021": "van der Lee and Koops. 2021. [The Lake Sturgeon model.] "
    f"{_SERIES} 2021/025.",
    "Vélez-Espino and Koops 2007": "Vélez-Espino, L.A. and Koops, M.A. 2007. A quantitative approach to "
    "assessing allowable harm in species at risk: application to the Laurentian black redhorse (Moxostoma "
    f"duquesnei). {_SERIES} 2007/051.",
    "Vélez-Espino and Koops 2008": "Vélez-Espino, L.A. and Koops, M.A. 2008. Recovery potential modelling "
    f"of Redside Dace (Clinostomus elongatus) in Canada. {_SERIES} 2008/005.",
}


def cited_in(scenario: Scenario, chapters: Iterable[Sequence[Part]]) -> list[Part]:
    texts = [part.text for parts in chapters for part in parts if not isinstance(part, Exhibit)]
    everything = " ".join(texts).replace("(", "")
    entries = [entry for citation, entry in _WORKS.items() if citation in everything]
    parts: list[Part] = [Text(entry) for entry in entries]
    if scenario.citation:
        parts.append(Text(f"Source of the model: {scenario.citation}"))
    if any("[" in entry for entry in entries):
        parts.append(note("Words in square brackets say what a work is cited for, and are not its title."))
    return parts
