"""Survey counts, in the layouts that people keep them in."""

import csv
import io
from pathlib import Path

import openpyxl
import pytest

from rpa_core.support.errors import InputError
from rpa_tables import read_counts

SURVEYS = Path(__file__).resolve().parents[3] / "shared" / "reference" / "counts"
NORTH = ((2001, 1950), (2002, 870), (2004, 0))
SOUTH = ((2001, 12), (2003, 15), (2004, 9))


def read(text):
    return read_counts("counts.csv", text.encode())


@pytest.mark.parametrize(
    "text",
    [
        "year,count\n2001,1950\n2002,870\n2003,\n2004,0",
        "2001,1950\n2002,870\n2003,NA\n2004,0",
        "2001 1950\n2002 870\n2003\n2004 0",
        "2001\t1950\n2002\t870\n\n2004\t0",
        "count,year\n1950,2001\n870,2002\n0,2004",
        "Relevés de 2001\n\nAnnée;Effectif;Erreur type\n2001;1 950;3\n2002;870;2\n2003;n.d.;\n2004;0;0",
        'Year,Abundance,Lower 95% CI,Upper 95% CI\n2001,"1,950",1,3000\n2002,870,1,900\n2004,0,0,0',
        "Année;Nombre\n2001;1.950\n2002;870\n2004;0",
        "year,effort (h),N,notes\n2001,5,1950,flood\n2002,6,870,\n2004,5,0,\nTotal,16,2820,",
        "year,count,turbidity\n2001,1950,3\n2002,870,4\n2004,0,5",
        "year,catch,nets,CPUE\n2001,3900,2,1950\n2002,870,1,870\n2004,0,3,0",
        "year,population\n2001,1950\n2002,870\n2004,0",
        '"","year","count"\n"1",2001,1950\n"2",2002,870\n"3",2004,0',
        "year,2001,2002,2003,2004\ncount,1950,870,,0",
        "season,count\n2001-02,1950\n2002-03,870\n2004-05,0",
        "date,count\n2001-05-14,1950\n2002-05-20,870\n2004-06-01,0",
        "Counts at the weir\nyear count\n2001 1950\n2002 870\n2004 0",
    ],
)
def test_one_population_in_many_forms(text):
    assert read(text) == {"": NORTH}


@pytest.mark.parametrize(
    "text",
    [
        "year,North,South\n2001,1950,12\n2002,870,\n2003,NA,15\n2004,0,9",
        "year,North,SE,South,SE,effort\n2001,1950,1,12,1,4\n2002,870,1,,,4\n2003,,,15,1,4\n2004,0,0,9,1,4",
        "site,year,count\nNorth,2001,1950\n,2002,870\n,2004,0\nSouth,2001,12\n,2003,15\n,2004,9",
        "an;secteur;n\n2001;North;1950\n2001;South;12\n2002;North;870\n2003;South;15\n"
        "2004;North;0\n2004;South;9",
        "North,2001,1950\nNorth,2002,870\nNorth,2004,0\nSouth,2001,12\nSouth,2003,15\nSouth,2004,9",
        "site,2001,2002,2003,2004\nNorth,1950,870,,0\nSouth,12,,15,9",
    ],
)
def test_two_populations_in_many_forms(text):
    assert read(text) == {"North": NORTH, "South": SOUTH}


def test_names_that_look_like_something_else():
    assert list(read("year,Lower River,Upper River,Area 1\n2001,1,2,3\n2002,4,5,6")) == [
        "Lower River",
        "Upper River",
        "Area 1",
    ]
    assert read("site,year,count\n1,2001,5\n2,2001,7\n1,2002,6") == {
        "1": ((2001, 5), (2002, 6)),
        "2": ((2001, 7),),
    }


def test_years_may_be_numbered_or_repeated():
    assert read("1,40\n2,44\n3,41") == {"": ((1, 40), (2, 44), (3, 41))}
    assert read("year,count\n2001,4\n2001,5") == {"": ((2001, 4), (2001, 5))}


def test_a_sheet_for_each_population():
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    for name, series in (("North", NORTH), ("South", SOUTH)):
        sheet = book.create_sheet(name)
        for row in (("year", "count"), *series):
            sheet.append(row)
    book.save(buffer := io.BytesIO())
    assert read_counts("counts.xlsx", buffer.getvalue()) == {"North": NORTH, "South": SOUTH}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,count\n2001,40\n2002,many\n2003,5", "cell B3 .*not a number"),
        ("year,count\n2001,40\n2002,-9", "cell B3 .*negative"),
        ("year,count\n2001,40\n,44\n2003,41", "cell A3 .*year"),
        ("2001,40,3\n2002,44,4", "Head each"),
        ("40\n44\n41", "no years with counts"),
        ("age,survival,fecundity\n0,.3,0\n1,.6,2", "no years with counts"),
    ],
)
def test_faults(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.skipif(not SURVEYS.is_dir(), reason="../shared/reference is not beside the checkout")
@pytest.mark.parametrize("name", ["gray_whale", "grizzly", "redstart", "synthetic"])
def test_published_surveys(name):
    text = (SURVEYS / f"{name}.csv").read_text()
    rows = list(csv.reader(io.StringIO(text)))[1:]
    assert read(text) == {"": tuple((float(year), float(count)) for year, count in rows if count)}


def test_a_point_in_every_count_separates_thousands_but_not_in_an_index():
    rows = "2001;1.400\n2002;1.326"
    assert read(f"year;count\n{rows}") == {"": ((2001, 1400), (2002, 1326))}
    assert read(f"year;CPUE\n{rows}") == {"": ((2001, 1.4), (2002, 1.326))}
