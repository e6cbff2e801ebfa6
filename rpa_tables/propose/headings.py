"""What a column's heading says that the column holds, in English, French, Spanish or German."""

import re
from dataclasses import dataclass
from functools import lru_cache

from rpa_tables.decode.cells import plain

# The names of each role. Words joined by _ must all be in the heading. Among names that agree, the earliest
# here wins, so fecundity is listed twice (the second key ends in a space): "daughters" comes before "eggs",
# and "eggs" before the vaguer names.
_NAMES = {
    "ignore": "lxmx lxbx xlxmx xlxbx lx_mx lx_bx dx ex tx vx kx cx expectancy esperance reproductive_value "
    "valeur_reproductive notes note comment comments commentaire remarques source reference weight poids id "
    "number_dying number_deaths nombre_deces sample_size",
    "fishing_mortality": "fishing_mortality instantaneous_fishing_mortality mortality_f fishing_f",
    "selectivity": "selectivity selectivite vulnerability partial_recruitment",
    "harvest": "exploitation harvest_rate taux_recolte",
    "share_female": "sex_ratio sexratio rapport_sexes ratio_sexes",
    "spawning_frequency": "spawning_frequency spawning_probability spawning_prob spawning_fraction "
    "spawning_probabilite spawning_propensity frequency_ponte frequency_reproduction clutch_frequency "
    "probabilite_ponte probabilite_reproduction pontes clutches",
    "spawning_interval": "spawning_interval spawning_periodicity between_spawning entre_spawning "
    "interval_ponte interval_reproduction birth_interval remigration_interval cycle_reproduction "
    "cycle_spawning",
    "instantaneous_mortality": "z instantaneous_mortality natural_mortality mortality_m "
    "mortality_z natural_m natural_mortality_cm",
    "survivorship": "lx cumulative_survival cumulative_survivorship survie_cumulee survie_cumulative "
    "survival_birth survivorship_lx survival_lx survie_lx surviving_lx proportion_alive surviving_birth",
    "duration": "duration duree years_stage annees_stade stage_length time_stage temps_stade "
    "nombre_annees number_years",
    "maturity": "maturity mature maturite matures mat pmat proportion_spawning",
    "mortality": "qx q mortality deathrate death_rate death_prob death_probability dying",
    "survival": "survival surv survie survivorship surviving survivalrate px p pi sx s si gx phi sigma",
    "alive": "alive survivors survivants vivants nx ax n count counts number effectif effectifs nombre "
    "frequency nb abundance catch number_surviving",
    "fecundity": "daughters filles female_offspring female_eggs female_young female_births recruits recrues "
    "recruitment recrutement",
    "eggs": "eggs egg oeufs clutch clutch_size litter litter_size ponte portee taille_ponte taille_portee "
    "absolute_fecundity fecondite_absolue batch_fecundity",
    "fecundity ": "fecundity fecondite fertility fertilite fertilityrate birthrate fec fert mx m bx b fx f "
    "fi births birth_rate fecund offspring young_number natality natalite maternity reproduction naissances",
    "moving_on": "moving g gi gamma growth transition passage croissance advancing",
    "staying": "staying stasis remaining",
    "length": "length longueur taille tl fl sl lt lf len size",
    "age": "age ages x age_class classe_age age_group groupe_age",
    "stage": "stage stages stade stades class classe name nom stage_number class_number size_class "
    "classe_taille lifestage stage_name stage_id",
    "population": "population pop site species espece river riviere lake lac stock location region sex sexe "
    "especes sp spp populations station colony colonie locality localite lieu stream creek "
    "ruisseau cours_eau watershed bassin taxon "
    "common_name scientific_name species_name nom_commun nom_scientifique nom_espece site_name",
}
_Phrase = tuple[str, str, frozenset[str]]  # a role, one of its names, and that name's words
_PHRASES: list[_Phrase] = [
    (role.strip(), name, frozenset(name.split("_")))
    for role, names in _NAMES.items()
    for name in names.split()
]
_SPECIES = {"species", "espece", "especes", "sp", "spp", "taxon", "common", "commun", "scientific"}
_SPECIES |= {"scientifique"}
_SHARES = {"proportion", "prop", "share", "fraction", "part"}
_FINITE = {"finite", "probability", "conditional", "conditionnelle"}
_FEMALES = {"female", "females", "femelle", "femelles"}
_NEGATIONS = {"not", "non", "pas", "sans", "without", "nicht", "sin", "skip", "skipped", "skipping"}
_SCALES = ("thousands", "millions")
_COUNTS = {"number", "nombre", "count", "counts", "frequency"}


def _by_word(words: dict[str, str]) -> dict[str, str]:
    return {word: key for key, spellings in words.items() for word in spellings.split()}


_STATISTICS = _by_word(
    {"mean": "mean average avg moyenne moyen moy estimate", "sd": "sd stdev std stddev", "cv": "cv"}
    | {"se": "se sem stderr ci ic lcl ucl", "variance": "var variance"}
    | {"low": "min minimum low lower lowest", "high": "max maximum high upper highest"}
)
_TRANSLATIONS = _by_word(
    {"age": "edad edades alter", "stage": "estadio etapa stadium", "year": "ano jahr", "years": "anos jahre"}
    | {"survival": "supervivencia sobrevivencia uberleben uberlebensrate uberlebenswahrscheinlichkeit"}
    | {"mortality": "mort mortalite mortalidad sterblichkeit mortalitat", "rate": "tasa"}
    | {"natural": "nat naturelle naturliche", "fishing": "peche fishery pesca fischereiliche"}
    | {"instantaneous": "inst instantane instantanee instantanea momentane", "clonal": "klonal klonales"}
    | {"fecundity": "fecundidad fertilidad fekunditat fertilitat fruchtbarkeit fortpflanzung"}
    | {"eggs": "huevos eier eizahl", "maturity": "madurez reife reifeanteil", "duration": "duracion dauer"}
    | {"spawning": "spawn spawnings breeding nesting calving fraie fraies frai desove"}
    | {"frequency": "freq frequence frecuencia", "interval": "intervalle intervalo"}
    | {"spawning interval": "laichintervall", "periodicity": "periodicite", "length": "talla longitud lange"}
    | {"proportion": "proporcion anteil", "proportion females": "weibchenanteil", "by": "por"}
    | {"females": "hembras weibchen", "males": "machos mannchen", "annual": "annuel annuelle anual jahrliche"}
    | {"value": "valor wert", "mean": "media promedio mittelwert", "sd": "standardabweichung"}
    | {"se": "standardfehler", "min": "minima minimo", "max": "maxima maximo"}
    | {"from": "origen desde von", "to": "destino hasta nach bis"}
)
_SYNONYMS = (
    (r"\b(standard deviations?|std? devs?|ecarts? types?|desviacion (estandar|tipica)|s d|e t)\b", "sd"),
    (r"\b(standard errors?|std err(or)?|erreurs? types?|error (estandar|tipico)|s e)\b", "se"),
    (r"^(no |of |no of )fish$", "number of fish"),
    (r"\bcoefficient (of|de) variation\b", "cv"),
    (r"\b(per|par|by) (\w+ )?(female|femelle|hembra|capita)\b", ""),
    (r"^([mfzs]) (at|by|par) age$", r"\1"),
    (r"^(de|from) (ans|years)$", "age from"),
    (r"^(a|to) (ans|years)$", "age to"),
    (r"^(m f|f m)$", r"sex ratio \1"),
    (r"\bentre deux\b", "entre"),
    (r"(?<!per )(?<!par )(?<!pour )\b(x ?1 ?000|1 ?000s|milliers)$", "thousands"),
    (r"\b(per cent|pour cent)\b", "percent"),
    (r"\b([lpqmbsgfnade]) (x|i)\b", r"\1x"),
    (r"^([sgmfpq])(sd|se|cv)$", r"\1 \2"),
    (r"^(sd|se|cv)([sgmfpq])$", r"\1 \2"),
    (r"\b(?!stdev)([a-z]{4,})(sd|cv)\b", r"\1 \2"),
)
_FILLER_WORDS = (
    "annual annually yearly rate rates taux probability prob probabilite chance proportion "
    "prop share fraction part of the at in per to on from into next for by and de des du d la le l a au en "
    "par year years yr yrs y an ans annee annees specific total totale fork fourche standard body life "
    "female females femelle femelles fish poisson poissons individuals value percent pct pourcentage both "
    "sexes due finite conditional conditionnelle cf season saison spent passe dans"
)
FILLER = frozenset(_FILLER_WORDS.split())
LENGTHS = {"mm": "mm", "cm": "cm", "m": "m"} | dict.fromkeys(("inch", "inches", "in", "po"), "inches")
LENGTHS |= {f"{unit}imet{end}": f"{unit[0]}m" for unit in ("mill", "cent") for end in ("res", "ers")}
STEPS = dict.fromkeys(("month", "months", "monthly", "mois"), "months")
STEPS |= dict.fromkeys(("week", "weeks", "weekly", "semaines"), "weeks")
STEPS |= dict.fromkeys(("day", "days", "daily", "jours"), "days")
_OF_MATURITY = "ogive schedule curve courbe sexual sexually sexuelle observed estimated predicted fitted gsi"
# By role, extra words that don't change what a heading means.
_UNITS = {"length": {*LENGTHS}, "age": {*STEPS}, "duration": {*STEPS}}
_UNITS |= {"maturity": {*_OF_MATURITY.split(), "p", "0", "1"}}
# These depend on punctuation, so they are applied before a heading is split into words.
_AS_WRITTEN = (
    (r"\((n ?= ?[0-9]+|this study|cette [ée]tude|r[ée]f\.? ?[0-9]+|not halved)\)", ""),
    (r"(œ|oe)ufs[ _]femelles|huevos hembra|daughter[ _]eggs|eggs \(female\)", "female eggs"),
    (r"(jeunes|petits|descendants|naissances)[ _]femelles", "female young"),
    (r"(eggs?|(œ|oe)ufs)[ (]*(/ ?2(?=\)|$)|[x×*] ?0?[.,]5\b|0?[.,]5 ?[x×*]|halved)", "female eggs"),
    (r"(?<![0-9])0?[.,]5 ?[x×*] ?(eggs?|(œ|oe)ufs)", "female eggs"),
    (r"/ ?(female|femelle|hembra|♀)|[ ·.](female|femelle|♀) ?\^?[-−⁻][1¹]", " per female"),
    (r"^# ?(?=fish|eggs)", "number of "),
)
_OTHER_QUANTITY_WORDS = (
    "log ln logit male males diameter diametre size mass masse wt w biomass biomasse kg g gram gramme mg mm "
    "thousand thousands million millions milliers relative lifetime elasticity elasticite sensitivity "
    "sensibilite stable distribution"
)
_OTHER_QUANTITIES = {*_OTHER_QUANTITY_WORDS.split(), *STEPS}
_BOUNDS = {
    **dict.fromkeys(("low", "from", "start", "first", "entry", "debut", "initial", "entree"), "first_age"),
    **dict.fromkeys(("high", "to", "end", "last", "exit", "fin", "final", "sortie"), "last_age"),
}


@dataclass(frozen=True)
class Heading:
    """A heading taken apart."""

    role: str = ""  # empty if no known name is in it
    name: str = ""  # the known name, such as "sx"
    statistic: str = ""
    rest: str = ""  # words that aren't understood; they may name a population
    words: tuple[str, ...] = ()
    is_percent: bool = False

    @property
    def is_plain(self) -> bool:
        return bool(self.role) and not self.rest

    @property
    def names_species(self) -> bool:
        return self.role == "population" and bool(_SPECIES & set(self.words))

    @property
    def is_mean(self) -> bool:
        """Whether it heads the quantity itself, and not its SD or an end of its range."""
        return self.statistic in ("", "mean")

    @property
    def says_yearly(self) -> bool:
        return self.has("annual", "yearly")

    @property
    def is_other_quantity(self) -> bool:
        """Whether a word shows that this isn't a female's yearly rate, whatever else it is called."""
        words = plain(self.rest).split()
        return any(word in _OTHER_QUANTITIES or re.fullmatch(r"x?(10+|000)[0-9s]?", word) for word in words)

    @property
    def is_negated(self) -> bool:
        return bool(_NEGATIONS & set(self.words))

    @property
    def is_share(self) -> bool:
        """Whether deaths are said to be a share of the animals, and so not an instantaneous rate."""
        says_share = self.is_percent or bool({*_SHARES, *_FINITE} & set(self.words))
        return says_share and "instantaneous" not in self.words

    @property
    def scale(self) -> str:
        """Eggs may be counted in thousands or millions."""
        return self.words[-1] if self.words and not self.rest and self.words[-1] in _SCALES else ""

    @property
    def length_unit(self) -> str:
        units = (word for word in self.words if word != "in" or word == self.words[-1])
        return next((LENGTHS[word] for word in units if word in LENGTHS), "")

    @property
    def time_unit(self) -> str:
        return next((STEPS[word] for word in self.words if word in STEPS), "")

    def has(self, *words: str) -> bool:
        return any(word in self.words for word in words)


def words_of(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _spaced(text: str) -> str:
    for pattern, same in _AS_WRITTEN:
        text = re.sub(pattern, same, text, flags=re.IGNORECASE)
    text = re.sub(r"\bt ?\+ ?1\b|_t\+1\b", " t1", text)
    return re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text)


def words_in(text: str) -> tuple[str, ...]:
    """The plain words of a heading or a title, with one spelling for those that mean the same."""
    joined = " ".join(_TRANSLATIONS.get(word, word) for word in re.findall(r"[^\W_]+", plain(_spaced(text))))
    for pattern, same in _SYNONYMS:
        joined = re.sub(pattern, same, joined)
    return tuple(joined.split())


@lru_cache(maxsize=4096)
def _understand(text: str) -> Heading:
    words = words_in(text)
    statistics = [_STATISTICS[word] for word in words if word in _STATISTICS]
    statistic = min(statistics, key=lambda kind: (kind != "se", kind == "mean"), default="")
    is_percent = "%" in text or bool({"percent", "pct", "pourcentage"} & set(words))
    other_words = [word for word in words if word not in _STATISTICS]
    phrases = [entry for entry in _PHRASES if entry[2].issubset(other_words)]
    role, name = _best(phrases, other_words)
    if role == "survivorship" and name != "lx" and {"annual", "yearly"} & set(words):
        role = "survival"
    known = FILLER | {"previous", "age", "stage", "stade", "x", "number", "nombre", "no"}
    for phrase_role, phrase, phrase_words in phrases:
        if _agrees(phrase_role, role) and (phrase_role == role or len(phrase) > 1):
            known |= phrase_words
    known |= _UNITS.get(role, set())
    if role in ("eggs", "fecundity"):
        known |= set(_SCALES) & set(words[-1:])
    spelling = {plain(word): word for word in re.findall(r"[^\W_]+", _spaced(text))}
    rest = " ".join(spelling.get(word, word) for word in other_words if word not in known)
    bounds = [_BOUNDS[word] for word in (statistic, *words) if word in _BOUNDS]
    if role in ("age", "stage") and "age" in words and len(bounds) == 1 and "x" not in words:
        return Heading(bounds[0], name, words=words)
    if role in ("", "share_female") and (is_percent or _SHARES & set(words)):
        if not rest and _FEMALES & set(words):
            role = "share_female"
        elif plain(rest) in ("male", "males") and not _FEMALES & set(words):
            role, rest = "share_male", ""
    if words in (("year",), ("yr",), ("annee",), ("an",)):
        role = "year"
    return Heading(role, name, statistic, rest, words, is_percent)


def _best(phrases: list[_Phrase], words: list[str]) -> tuple[str, str]:
    """The role and name that a heading means, where several known names are in it."""

    def rank(entry: _Phrase) -> tuple[int, ...]:
        role, name, phrase_words = entry
        # In "survival at age", "eggs per fish, lake" and "number of eggs", only one word is the rate.
        is_key = len(name) > 1 and role in ("age", "stage", "population")
        return -len(phrase_words), len(name) == 1, name in _COUNTS, is_key

    if not phrases:
        return "", ""
    strongest = [entry for entry in phrases if rank(entry) == min(map(rank, phrases))]
    # "Survival (1 - qx)" is survival, but "Fecundity (eggs)" is the more exact of the two.
    leading = min(strongest, key=lambda entry: min(map(words.index, entry[2])))
    return next((role, name) for role, name, _ in strongest if _agrees(role, leading[0]))


def _agrees(one: str, other: str) -> bool:
    """Whether two names can share a heading, as in "Fecundity (eggs)"."""
    related = [{"fecundity", "eggs"}, {"survival", "survivorship", "alive"}]
    related += [{"mortality", "instantaneous_mortality"}, {"mortality", "fishing_mortality"}]
    return one == other or any({one, other} <= group for group in related)


def understand(text: str) -> Heading:
    """Take a heading apart. A long one is a title or a note."""
    return _understand(text) if 0 < len(text) <= 100 else Heading()
