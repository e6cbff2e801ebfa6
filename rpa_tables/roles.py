"""What a column or a block of cells can be, and its units. Only the keys are stored in files."""

from rpa_core.support.messages import say

ROLES = {
    "age": say("Age"),
    "stage": say("Stage name"),
    "first_age": say("First age of the stage"),
    "last_age": say("Last age of the stage"),
    "population": say("Population or site"),
    "year": say("Year"),
    "survival": say("Yearly survival (px)"),
    "mortality": say("Share dying each year (qx)"),
    "instantaneous_mortality": say("Instantaneous mortality (M or Z)"),
    "fishing_mortality": say("Instantaneous fishing mortality (F)"),
    "harvest": say("Share killed each year, on top of other deaths"),
    "selectivity": say("Share of the fishing that falls on the class"),
    "survivorship": say("Survival from birth (lx)"),
    "alive": say("Number alive"),
    "survival_sd": say("SD of survival or mortality"),
    "survival_cv": say("CV of survival or mortality"),
    "survival_variance": say("Variance of survival or mortality"),
    "survival_low": say("Lowest survival"),
    "survival_high": say("Highest survival"),
    "fecundity": say("Fecundity (daughters per female)"),
    "eggs": say("Eggs or young of both sexes"),
    "female_eggs": say("Female eggs per spawning female"),
    "fecundity_sd": say("SD of fecundity or eggs"),
    "fecundity_cv": say("CV of fecundity or eggs"),
    "fecundity_variance": say("Variance of fecundity or eggs"),
    "fecundity_low": say("Lowest fecundity or eggs"),
    "fecundity_high": say("Highest fecundity or eggs"),
    "maturity": say("Share mature"),
    "share_female": say("Share female"),
    "share_male": say("Share male"),
    "males_per_female": say("Males per female, or males:females"),
    "females_per_male": say("Females per male, or females:males"),
    "not_spawning": say("Share of females that don't spawn"),
    "spawning_frequency": say("Spawnings a year (0.5 is every other year)"),
    "spawning_interval": say("Years between spawnings"),
    "duration": say("Years in the stage"),
    "moving_on": say("Share of survivors moving on"),
    "moving_on_sd": say("SD of the share moving on"),
    "staying": say("Chance to survive and stay (P)"),
    "entries": say("Entries of a matrix"),
    "length": say("Body length"),
    "ignore": say("Not used"),
}
BLOCK_ROLES = {
    "matrix": say("Projection matrix"),
    "survivors": say("Its survival and growth (U)"),
    "births": say("Its births (F)"),
    "clones": say("Its clones (C), counted as births"),
    "part": say("A part, to be added up"),
    "constraints": say("Share of each entry that is survival"),
    "sd": say("SDs between years"),
    "variance": say("Variances between years"),
    "cv": say("CVs between years"),
    "ignore": ROLES["ignore"],
}
COUNT_ROLES = {
    "year": ROLES["year"],
    "count": say("Count or index"),
    "effort": say("Effort, which divides the count"),
    "population": ROLES["population"],
    "ignore": ROLES["ignore"],
}
LABELS = ROLES | BLOCK_ROLES | COUNT_ROLES | {"setting": say("Used as given")}

UNITS = {
    "plain": say("No special unit"),
    "percent": say("Per cent"),
    "thousands": say("Thousands"),
    "millions": say("Millions"),
    "mm": say("Millimetres"),
    "cm": say("Centimetres"),
    "m": say("Metres"),
    "inches": say("Inches"),
    "years": say("Years, or per year"),
    "months": say("Months, or per month"),
    "weeks": say("Weeks, or per week"),
    "days": say("Days, or per day"),
}
FACTORS = {"percent": 0.01, "thousands": 1e3, "millions": 1e6, "cm": 10.0, "m": 1e3, "inches": 25.4}
PERIODS = {"years": 1.0, "months": 1 / 12, "weeks": 1 / 52, "days": 1 / 365}  # in years

KEYS = ("age", "stage", "first_age", "last_age", "population", "year")  # they say what a row is
SPREADS = ("sd", "variance", "cv")
PARTS = ("survivors", "births", "clones")
YEARLY = ("survival", "mortality", "instantaneous_mortality")
CUMULATIVE = ("alive", "survivorship")
BIRTHS = ("fecundity", "female_eggs", "eggs")
# The rate that each role gives. Its SD and range are named after that rate: survival_sd serves mortality too.
FAMILIES = dict.fromkeys(YEARLY, "survival") | dict.fromkeys(BIRTHS, "fecundity") | {"moving_on": "moving_on"}
KILLS = ("fishing_mortality", "harvest")
SEX_RATIOS = ("males_per_female", "females_per_male")
SEXES = ("share_female", "share_male", *SEX_RATIOS)
# Roles that scale survival or births.
MULTIPLIERS = (*KILLS, *SEXES, "spawning_frequency", "spawning_interval", "not_spawning")
