"""Survey counts, in the layouts that people keep them in."""

import io
import math

import openpyxl
import pytest
from pytest import approx
from reading import try_counts

from rpa_app.findings.reading import unused
from rpa_core.support.errors import InputError
from rpa_tables import Ambiguous

NORTH = ((2001, 1950), (2002, 870), (2004, 60))
SOUTH = ((2001, 12), (2003, 15), (2004, 9))


def read(text, **options):
    return try_counts(text, **options).result


def one(text, **options):
    (series,) = read(text, **options).values()
    return series


def asked(text, **options):
    with pytest.raises(Ambiguous) as doubt:
        read(text, **options)
    return doubt.value


def by_year(headings, *rows, start=2001):
    return "\n".join([f"year,{headings}", *(f"{year},{row}" for year, row in enumerate(rows, start))])


def values(series):
    return [count for _, count in series]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        "year,count\n2001,1950\n2002,870\n2003,\n2004,60",
        "2001,1950\n2002,870\n2003,NA\n2004,60",
        "2001 1950\n2002 870\n2003\n2004 60",
        "2001\t1950\n2002\t870\n\n2004\t60",
        "count,year\n1950,2001\n870,2002\n60,2004",
        "year,count\n2004,60\n2002,870\n2001,1950",
        "Relevés de 2001\n\nAnnée;Effectif;Erreur type\n2001;1 950;3\n2002;870;2\n2003;n.d.;\n2004;60;0",
        'Year,Abundance,Lower 95% CI,Upper 95% CI\n2001,"1,950",1,3000\n2002,870,1,900\n2004,60,0,70',
        "year,lower,estimate,upper\n2001,1,1950,3000\n2002,2,870,900\n2004,0,60,70",
        "year,B,B_q05,B_q95\n2001,1950,1,3000\n2002,870,2,900\n2004,60,0,70",
        "year,2.5%,median,97.5%\n2001,1,1950,3000\n2002,2,870,900\n2004,0,60,70",
        "Année;Nombre\n2001;1.950\n2002;870\n2004;60",
        "year,effort (h),N,notes\n2001,5,1950,flood\n2002,6,870,\n2004,5,60,\nTotal,16,2880,",
        "year,count,turbidity\n2001,1950,3\n2002,870,4\n2004,60,5",
        "year,catch,nets,CPUE\n2001,3900,2,1950\n2002,870,1,870\n2004,180,3,60",
        "year,population\n2001,1950\n2002,870\n2004,60\nMedian,870",
        "zone,beach,year,hatched\n7,Long,2001,1950\n7,Long,2002,870\n7,Long,2004,60",
        '"","year","count"\n"1",2001,1950\n"2",2002,870\n"3",2004,60',
        "year count\n1 2001 1950\n2 2002 870\n3 2004 60",
        "year,2001,2002,2003,2004\ncount,1950,870,,60",
        "2001,2002,2004\n1950,870,60",
        "season,count\n2001-02,1950\n2002-03,870\n2004-05,60",
        "date,count\n2001-05-14,1950\n2002-05-20,870\n2004-06-01,60",
        "year,estimate\n2001,1950 (80)\n2002,870 ± 40\n2004,60 (9)",
        "date,count\n37025,1950\n37396,870\n38139,60",
        "date,count\n20010514,1950\n20020520,870\n20040601,60",
        "survey,count\n14 May 2001,1950\nMay 2002,870\n1-Jun-2004,60",
        "Counts at the weir\nyear count\n2001 1950\n2002 870\n2004 60",
        "year,count (thousands)\n2001,1.95\n2002,.87\n2004,.06",
    ],
)
def test_one_population_in_many_forms(text):
    assert one(text) == NORTH


@pytest.mark.parametrize(
    "text",
    [
        "year,North,South\n2001,1950,12\n2002,870,\n2003,NA,15\n2004,60,9",
        "year,North,SE,South,SE,effort\n2001,1950,1,12,1,4\n2002,870,1,,,4\n2003,,,15,1,4\n2004,60,0,9,1,4",
        "species,year,North,South\nTern,2001,1950,12\nTern,2002,870,\nTern,2003,,15\nTern,2004,60,9",
        "site,year,count\nNorth,2001,1950\n,2002,870\n,2004,60\nSouth,2001,12\n,2003,15\n,2004,9",
        "an;secteur;n\n2001;North;1950\n2001;South;12\n2002;north.;870\n2003;South;15\n"
        "2004;North;60\n2004;South;9",
        "year,site,n\n2001,North,1950\n,South,12\n2002,North,870\n2003,South,15\n2004,North,60\n,South,9",
        "North,2001,1950\nNorth,2002,870\nNorth,2004,60\nSouth,2001,12\nSouth,2003,15\nSouth,2004,9",
        "site,2001,2002,2003,2004\nNorth,1950,870,,60\nSouth,12,,15,9",
        "id,taxon,coast,lat,2001,2002,2003,2004\n8,Tern,North,61.5,1950,870,,60\n9,Tern,South,44.2,12,,15,9",
        workbook(North=[("year", "count"), *NORTH], South=[("year", "count"), *SOUTH]),
    ],
)
def test_two_populations_in_many_forms(text):
    assert read(text) == {"North": NORTH, "South": SOUTH}


@pytest.mark.parametrize(
    "names",
    ["Lower River,Upper River,Area 1", "Lower,Middle,Upper", "Log Lake,Flow Creek,Trap River", "A,B,C"],
)
def test_names_that_look_like_something_else(names):
    assert list(read(by_year(names, "10,20,35", "14,25,36", "12,22,39"))) == names.split(",")


def test_sites_may_be_numbered_but_a_stock_may_be_the_count():
    assert read("site,year,count\n1,2001,5\n2,2001,7\n1,2002,6") == {
        "1": ((2001, 5), (2002, 6)),
        "2": ((2001, 7),),
    }
    text = "year,stock,young,bay\n2001,90,4,Big\n2002,80,5,Big\n2001,30,7,Wee\n2002,35,9,Wee"
    assert read(text, columns="stock=count") == {
        "Big": ((2001, 90), (2002, 80)),
        "Wee": ((2001, 30), (2002, 35)),
    }


def test_a_name_never_holds_a_comma():
    assert list(read(by_year('"Erie, west","Erie, east"', "5,7", "6,9"))) == ["Erie west", "Erie east"]


@pytest.mark.parametrize(
    "headings",
    ["Biomass,Catch,Misc", "males,females,young", "stage1,stage2,stage3", "wild fish,reared fish,both"],
)
def test_columns_that_may_not_be_populations_are_asked_about(headings):
    text, (first, second, _) = by_year(headings, "10,5,15", "8,0,8", "6,9,15"), headings.split(",")
    assert f"{first}=count" in asked(text).choices
    assert values(one(text, columns=f"{first}=count")) == [10, 8, 6]
    assert values(one(text, columns={first: "count", second: "count"})) == [15, 8, 15]
    assert values(one(text, several_columns="sum")) == [15, 8, 15]  # the third is their total
    assert second in " ".join(unused(try_counts(text, columns=f"{first}=count").kept))


def test_columns_named_as_known_populations_need_no_question():
    assert list(read(by_year("males,females", "1,5", "3,4"), populations=["males", "females"])) == [
        "males",
        "females",
    ]


def test_sites_can_be_chosen_or_added_up_in_the_years_that_all_have():
    text = "site,year,n\nA,2001,5\nA,2002,6\nA,2003,7\nB,2001,10\nB,2003,30\nC,2001,100\nC,2003,100"
    assert one(text, sites=["b"]) == ((2001, 10), (2003, 30))
    summed = try_counts(text, sites=["A", "B"], several_sites="sum")
    assert summed.result == {"": ((2001, 15), (2003, 37))} and "2002" in " ".join(summed.notes.warnings)
    assert list(asked(text, sites=["D"]).choices) == ["A", "B", "C"]


def test_tables_side_by_side_keep_their_own_years():
    text = "year,East,,year,West\n2001,5,,2011,7\n2002,6,,2012,8"
    assert [one(text, cells=cells)[0] for cells in asked(text).choices] == [(2001, 5), (2011, 7)]


def test_unlike_sheets_are_asked_about():
    book = workbook(Landed=[("year", "tonnes"), *SOUTH], Trawl=[("year", "index"), *NORTH])
    assert asked(book).option == "sheet" and one(book, sheet="trawl") == NORTH


def test_effort_that_changes_is_asked_about_and_divides_the_counts():
    text = by_year("seen,hours", "40,4", "45,5", "0,0", "56,8")
    assert "hours=effort" in asked(text).choices
    assert one(text, columns="hours=effort") == ((2001, 10), (2002, 9), (2004, 7))
    with pytest.raises(InputError, match=r"cell C3 .*effort over 0"):
        read(text.replace("45,5", "45,"), columns="hours=effort")


@pytest.mark.parametrize(("heading", "base"), [("ln N", math.e), ("log10(index)", 10), ("lnN", math.e)])
def test_logged_indices(heading, base):
    assert values(one(by_year(heading, 2.5, 0, -0.5))) == approx([base**2.5, 1, base**-0.5])


@pytest.mark.parametrize(
    "text", [by_year("log abundance", 2.5, 1.5), by_year("logN", 2.5, 1.5), by_year("x", 2.5, -1)]
)
def test_a_logarithm_of_unknown_base_is_asked_about(text):
    assert asked(text).option == "scale" and one(text, scale="log10")[0][1] == approx(10**2.5)


def test_repeat_surveys():
    text = "date,count\n2001-05-01,4\n2001-06-01,8\n2002-05-01,5"
    assert asked(text).option == "repeats"
    assert [one(text, repeats=way)[0][1] for way in ("mean", "sum", "max")] == [6, 12, 8]
    plots = "year,plot,count\n2001,7,4\n2001,9,8\n2002,7,5\n2002,9,6"
    assert ("columns", "plot=population") in [answer[1:] for answer in asked(plots).answers]


def test_a_way_past_zeros():
    text = by_year("count", 12, 0, 4)
    assert "2002" in asked(text).question
    assert values(one(text, zeros="half")) == [12, 2, 4]
    assert one(text, zeros="skip") == ((2001, 12), (2003, 4))


@pytest.mark.parametrize("slip", [2103, 203, 1903, 1993, 20003])
def test_a_mistyped_year_is_named(slip):
    text = f"year,count\n2001,9\n2002,8\n{slip},7\n2004,6\n2005,5"
    assert f"{slip} (cell A4)" in asked(text).question
    leave_out, keep = asked(text).choices
    assert values(one(text, years=leave_out)) == [9, 8, 6, 5] and len(one(text, years=keep)) == 5


def test_an_early_survey_is_kept_with_a_warning_and_a_span_leaves_it_out():
    text = "year,count\n1970,90\n2001,9\n2002,8\n2004,6"
    assert "1970" in " ".join(try_counts(text).notes.warnings) and len(one(text)) == 4
    assert values(one(text, years="2002-")) == [8, 6]


def test_years_may_be_numbered_or_have_two_digits():
    assert one("time (months),n\n0,40\n6,44\n24,41") == ((0, 40), (0.5, 44), (2, 41))
    assert one("1,40\n2,44\n3,41") == ((1, 40), (2, 44), (3, 41))
    assert [year for year, _ in one("yr,n\n98,5\n99,6\n00,7\n02,8")] == [1998, 1999, 2000, 2002]


def test_three_decimals_are_thousands_only_beside_numbers_of_that_size():
    assert values(one(by_year("index", 131.125, 120, 98.375))) == [131.125, 120, 98.375]
    assert values(one("year;n\n2001;1.125\n2002;960")) == [1125, 960]
    assert asked("year;n\n2001;1.125\n2002;40").option == "decimal"
    rows = "2001;1.400\n2002;1.326"
    assert values(one(f"year;count\n{rows}")) == [1400, 1326] and values(one(f"year;CPUE\n{rows}")) == [
        1.4,
        1.326,
    ]


def test_the_years_can_be_pointed_at():
    text = "visit,seen\n11,40\n12,44\n14,41"
    assert try_counts(text).notes.table.columns[0].title == "visit"
    assert one(text, columns="visit=year") == ((11, 40), (12, 44), (14, 41))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,count\n2001,40\n2002,many\n2003,5", r"not numbers: .many. \(B3"),
        ("year,count\n2001,40\n2002,-9", "cell B3 .*negative"),
        ("year,count\n2001,40\n,44\n2003,41", "cell A3 .*year"),
        ("year,count\n2OO1,40\n2002,44\n2003,41", "cell A2 .*not a number"),
        ("2001,40,3\n2002,44,4", "could each be the counts"),
        ("40\n44\n41", "no years with counts"),
        ("age,survival,fecundity\n0,.3,0\n1,.6,2", "no years with counts"),
    ],
)
def test_faults(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_sum_leaves_out_the_total_of_its_parts():
    text = by_year("Males,Females,All", "10,30,40", "8,22,30", "5,20,25")
    assert values(one(text, several_columns="sum")) == [40, 30, 25]


def test_a_skipped_zero_is_left_out_of_a_sum_and_of_a_mean():
    text = by_year("Males,Females", "10,30", "0,22", "5,20", "4,12")
    assert one(text, several_columns="sum", zeros="skip") == ((2001, 40), (2003, 25), (2004, 16))
    repeated = "year,count\n2001,50\n2002,0\n2002,40\n2003,30"
    assert values(one(repeated, repeats="mean", zeros="skip")) == [50, 40, 30]


def test_a_count_in_words_can_be_left_out():
    text = by_year("count", "90", "flood", "70", "64")
    doubt = asked(text)
    assert '"flood" (B3)' in doubt.question
    assert values(one(text, **{doubt.option: next(iter(doubt.choices))})) == [90, 70, 64]


def test_any_column_of_numbers_is_offered_as_the_effort():
    text = by_year("count,Shocker secs", "40,400", "60,800", "80,1600")
    (remedy,) = try_counts(text).notes.warnings.values()
    assert values(one(text, **{remedy.option: remedy.value})) == approx([0.1, 0.075, 0.05])
    unnamed = by_year("Darters,Shocker secs", "40,400.5", "60,800", "80,1600")
    assert "Shocker secs=effort" in asked(unnamed).choices
