"""What the title of a block of numbers says that it holds."""

import re

from rpa_tables.decode.numerals import YEAR
from rpa_tables.propose.headings import FILLER, understand, words_in, words_of
from rpa_tables.roles import PARTS, SPREADS

_KINDS = {
    "ignore": r"sensitivit\w*|sensibilit\w*|elasticit\w*|\w*correlat\w*|covarian\w*|constraints?|se|sem|"
    r"errors?|erreurs?|ci|ic|confidence|confiance|(lower|upper) (bound|limit)s?|bornes?",
    "sd": r"sds?|stdev|std|stddev|deviations?|ecarts?",
    "variance": r"variances?|var",
    "cv": r"cvs?",
    "mean": r"means?|average|moyennes?|pooled",
    "clones": r"mat ?c|c ?mat|clon\w*|asex\w*|vegetati\w*",
    "births": r"mat ?f|f ?mat|fec|fert|fecund\w*|fecond\w*|fertilit\w*|births?|naissances?|"
    r"reproduction|recruitment|recrutement",
    "survivors": r"mat ?[ut]|[ut] ?mat|surv|survi\w*|growth|croissance|stasis|stase|shrinkage|retrogression",
}
_LETTERS = {"f": "births", "c": "clones", "u": "survivors"}
_COMMON = FILLER | words_of(
    "matrix matrices matrice mat projection transition transitions stage sheet feuil feuille "
    "period periode value valeur"
)
_WEATHER = words_of(
    "good poor bad best worst normal wet dry drought flood warm cold mild harsh nino nina el "
    "bonne bon mauvaise mauvais normale humide seche secheresse crue chaude froide"
)


def kind_of(title: str) -> str:
    """One of `PARTS` or `SPREADS`, "mean" or "ignore"; empty if the title doesn't say."""
    words = words_in(title[:300])
    matches = {kind: re.search(rf"\b({pattern})\b", " ".join(words)) for kind, pattern in _KINDS.items()}
    positions = {kind: match.start() for kind, match in matches.items() if match}
    # "SD of the mean" is an SD, whereas "Mean, with SDs below" is a mean.
    for kind in ("ignore", *SPREADS):
        if kind in positions and positions[kind] <= positions.get("mean", positions[kind]):
            return kind
    parts = [kind for kind in PARTS if kind in positions]
    if parts and ("survivors" not in parts or len(parts) == 1):
        return parts[-1]
    letters = [word for word in words if word not in _COMMON and not word.isdecimal()]
    if len(letters) == 1 and letters[0] in _LETTERS and not parts:
        return _LETTERS[letters[0]]
    return "mean" if "mean" in positions else ""


def subject(title: str) -> str:
    """What is left of a title without its year and its kind: a place or a treatment, if anything."""
    is_place = understand(title).role == "population"
    words, usual = re.findall(r"[^\W_]+", YEAR.sub("", title[:300])), _COMMON | _WEATHER | {""}
    if not is_place:
        words = [
            word for word in words if not {re.sub("[0-9]", "", part) for part in words_in(word)} <= usual
        ]
    return " ".join(word for word in words if (is_place and len(word) == 1) or not kind_of(word))
