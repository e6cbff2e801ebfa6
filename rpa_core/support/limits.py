"""Limits on input. Past them, the refusal comes before any heavy work."""

MAX_CLASSES = 300
MAX_YEARS = 1_000
MAX_RUNS = 1_000_000
MAX_MATRICES = 200
MAX_MATRIX_CELLS = 500_000  # over all the matrices of a set
MAX_CLASS_YEARS = 5_000_000_000  # runs × years × classes
MAX_ENTRY_YEARS = 20_000_000_000  # runs × years × non-zero entries, where the runs must each be projected
MAX_DEMOGRAPHIC_ENTRY_YEARS = 1_000_000_000  # with demographic stochasticity; 1,000 runs at least count
MAX_FILE_BYTES = 20 * 2**20
MAX_EXPANDED_BYTES = 100 * 2**20  # a workbook, unzipped
MAX_LINK_CHARACTERS = 30_000
MAX_ANIMALS = 1e15
MAX_STATES = 400  # classes, counting each year of a stated duration
MAX_POPULATIONS = 20
LARGEST_RATE = 1e20  # after changes and calibration
NEGLIGIBLE = 1e-30  # a rate or a CV under this counts as 0
MAX_OPTIONS = 20
