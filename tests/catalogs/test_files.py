import astropy.units as u
import numpy as np
import pytest
from astropy.table import MaskedColumn, QTable, Table
from astropy.time import Time

from campbell_astro import mean_place
from campbell_astro.almanac import star
from campbell_astro.catalogs import read_catalog, write_table
from campbell_astro.errors import CampbellError, RangeWarning, RecordError

# Three invented stars: one just south of the equator, one with no declination.
PLAIN = """\
name,ra,dec,epoch_ra,epoch_dec,precession_ra
=A1,01 02 03.45,-00 30 10.5,1862.8,1861.9,3.072
007,12 00 00,+45 00 00,1850.0,,2.5
"β, the lesser",23 59 59.9,,1870.5,1871.5,
"""
RA, DEC = np.array([3723.45, 43200, 86399.9]) / 240, [-1810.5 / 3600, 45]


@pytest.fixture
def read(tmp_path):
    def read(content, name="stars.csv", **options):
        (tmp_path / name).write_bytes(
            content.encode() if isinstance(content, str) else content
        )
        return read_catalog(tmp_path / name, **{"equinox": 1860} | options)

    return read


def assert_places(catalog):
    assert catalog["ra"].value == pytest.approx(RA, abs=1e-9)
    assert catalog["dec"].unmasked.value[:2] == pytest.approx(DEC, abs=1e-9)
    assert catalog["dec"].mask.tolist() == [False, False, True]


def assert_whole(catalog):
    assert_places(catalog)
    assert catalog["epoch_dec"].tolist() == [1861.9, None, 1871.5]
    assert u.isclose(catalog["precession_ra"][0], 46.08 * u.arcsec / u.yr)
    assert catalog.meta["equinox"] == 1860


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        PLAIN.encode("utf-16"),
        "A catalogue of 3 stars\n\n" + PLAIN.replace("\n", ",\r\n"),
        PLAIN.replace(", the", "§")
        .replace(",", ";")
        .replace(".", ",")
        .replace("§", ", the"),
        PLAIN.replace("-00", "−00")
        .replace("3.072", "3s.072")
        .replace("2.5", "2.5 s")
        .replace(",,1870", ",...,1870"),
    ],
)
def test_text(read, content):
    assert_whole(catalog := read(content))
    assert list(catalog["name"]) == ["=A1", "007", "β, the lesser"]


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (
            "RAh,RAm,RAs,DE-,DEd,DEm,DEs\n1,2,3.45,-,0,30,10.5\n"
            "12,0,0,,45,0,0\n23,59,59.9,,,,",
            {},
        ),
        (
            "RA1860      N.P.D.\n1:2:3.45    90:30:10.5\n12:0:0      "
            "45:0:0\n23:59:59.9",
            {},
        ),
        ("ra,NS,dec\n1 2 3.45,S,0 30 10.5\n12 0 0,N,45\n23 59 59.9,,", {}),
        (
            'RA1860;DE1860;_RAJ2000\n"h:m:s";"d:m:s";deg\n----;----;--\n'
            "1 2 3.45;-0 30 10.5;1\n12 0 0;45;2\n23 59 59.9;;3",
            {"equinox": None},
        ),
        (f"RA_ICRS,DE_ICRS\n{RA[0]},{DEC[0]}\n180,45\n{RA[2]},", {"equinox": None}),
        ("ra (deg);dec\n" + f"{RA[0]};{DEC[0]}\n180;45 N\n{RA[2]};", {}),
        (
            "AR.,Pol,ra\n1h2m3s.45,90°30'10.5\",x\n12h,45°,y\n23h59m59s.9,,z",
            {"columns": {"ra": "AR.", "npd": "Pol"}},
        ),
    ],
)
def test_other_columns(read, content, options):
    assert_places(read(content, **options))


@pytest.mark.parametrize("suffix", ["ecsv", "csv", "fits", "vot"])
def test_what_we_write_comes_back(read, tmp_path, suffix):
    catalog = read(PLAIN.replace("β", "b"), system="bessel; nutation=newcomb")
    write_table(catalog, path := tmp_path / f"out.{suffix}")
    assert_whole(back := read_catalog(path))
    assert back.meta["system"] == "bessel; nutation=newcomb"
    assert list(back["name"]) == ["=A1", "007", "b, the lesser"]
    assert list(back["line"]) == [2, 3, 4]
    if suffix == "csv":
        assert ",'=A1," in path.read_text()


CDS = """\
Title: Three invented stars
Authors: None
Table: Places
================================================================================
Byte-by-byte Description of file: stars.dat
--------------------------------------------------------------------------------
   Bytes Format Units  Label  Explanations
--------------------------------------------------------------------------------
   1-  2 I2     h      RAh    Right ascension
   4-  5 I2     min    RAm    Right ascension
   7- 11 F5.2   s      RAs    Right ascension
      13 A1     ---    DE-    ? Sign
  14- 15 I2     deg    DEd    ? Declination
  17- 18 I2     arcmin DEm    ? Declination
  20- 23 F4.1   arcsec DEs    ? Declination
  25- 30 F6.3   s/yr   pm_ra  Proper motion
--------------------------------------------------------------------------------
"""
CDS_ROWS = """\
01 02 03.45 -00 30 10.5  0.001
12 00 00.00 +45          0.002
23 59 59.90              0.003
"""


def test_cds(read, tmp_path):
    (tmp_path / "ReadMe").write_text(CDS)
    with pytest.warns(RangeWarning, match="Only one coordinate has a proper motion"):
        assert_places(read(CDS_ROWS, "stars.dat", readme=tmp_path / "ReadMe"))
    with pytest.warns(RangeWarning):
        assert_places(catalog := read(CDS + CDS_ROWS, "stars.txt", format="cds"))
    assert catalog["pm_ra_cosdec"].unmasked[1].value == pytest.approx(0.03 * 0.5**0.5)


def test_viziers_customs(read):
    header = "ra,dec,pmRA ({0}),pmDE (mas/yr),EpRA-1800,EpDE-1800\n1,60,{1},5,61.5,62"
    for unit, figure in (("mas/yr", 750), ("s/a", 0.1)):
        row = read(header.format(unit, figure))[0]
        assert u.allclose(
            u.Quantity([row["pm_ra_cosdec"], row["pm_dec"]]), [750, 5] * u.mas / u.yr
        )
        assert (row["epoch_ra"], row["epoch_dec"]) == (1861.5, 1862)
    for name, field in (("RAds", [60]), ("RAs", [60] * u.ds), ("RAdm", [1])):
        fields = {
            "RAh": [14],
            "RAm": [0],
            name: field,
            "dec": [0],
            "epoch": Time(["B1850"]),
        }
        if name == "RAdm":
            del fields["RAm"]
        row = read_catalog(QTable(fields), equinox=1860)[0]
        assert (row["ra"].value, row["epoch_ra"]) == pytest.approx((210.025, 1850))


def test_coordinates_are_written_whole(tmp_path):
    place = mean_place(star(["Vega", "Arcturus"]), 1860, system="bessel")
    write_table(QTable({"coord": place, "modern": place.icrs}), tmp_path / "two.csv")
    back = read_catalog(tmp_path / "two.csv")
    assert back.meta == {"equinox": 1860, "system": "bessel"}
    assert u.allclose(back["pm_dec"], place.pm_dec)
    assert u.allclose(back["modern_dec"], place.icrs.dec)


def test_tables_in_memory():
    dec = MaskedColumn([*DEC, 0], mask=[0, 0, 1])
    for name, ra in (
        ("ra", RA / 15),
        ("ra", RA * u.deg),
        ("RA", RA / 15 * u.hour),
        ("ra_deg", RA),
        ("ra d", RA.astype(str)),
    ):
        assert_places(
            read_catalog(Table({name: ra, "dec": dec}), equinox="B1860", epoch=1865)
        )
    with pytest.warns(RangeWarning, match="no column for the sign"):
        read_catalog(Table({"ra": [1.0], "DEd": [0], "DEm": [30]}), equinox=1860)
    with pytest.raises(RecordError, match="ra: its unit, m,"):
        read_catalog(QTable({"ra": RA * u.m, "dec": dec}), equinox=1860)
    with pytest.raises(RecordError, match="dec: two columns give it"):
        read_catalog(Table({"ra": [1], "dec": [1], "DE": [1]}), equinox=1860)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (PLAIN.replace("30 10.5", "70 10.5"), {}, "line 2: dec: .*70 minutes"),
        (PLAIN.replace("12 00 00", "180"), {}, r"line 3: ra: .*ra \(deg\)"),
        (PLAIN.replace("+45 00 00", "3h"), {}, "line 3: dec: .*in degrees"),
        (PLAIN.replace("1850.0", "50.0"), {}, "line 3: epoch_ra: .*outside 1000"),
        (PLAIN.replace("2.5", "2.5 lines"), {}, "line 3: precession_ra: the unit"),
        (PLAIN.replace(",,2.5", ""), {}, "line 3: epoch dec: the row is short"),
        (PLAIN.replace("epoch_dec", "npd"), {}, "dec: npd gives it too"),
        (PLAIN.replace("name", "alpha"), {}, "line 1: ra: two columns"),
        (PLAIN.replace(",dec", ",south"), {}, "dec: there is no such column"),
        (PLAIN.replace(",ra", ",east"), {}, "has no header with a column named ra"),
        (
            PLAIN,
            {"columns": {"npd": "nam"}},
            "npd: there is no column 'nam'. Did you mean",
        ),
        (PLAIN, {"equinox": None}, "equinox: it is not stated"),
        (PLAIN, {"epoch": 1860}, "has epochs of its own"),
        (PLAIN, {"format": "fits"}, "cannot be read as fits"),
        ("ra,dec,equinox\n1,2,1860\n1,2,1870", {}, "equinox: it differs between rows"),
        ("ra,dec,\n1,2,5", {}, "line 2: a cell has no column name"),
        ("ra,dec", {}, "has no rows"),
        ("RA_ICRS,DE_ICRS\n10.5,20", {"equinox": None}, "ra: its unit is in doubt"),
        ("RAJ2000,DEJ2000\n100,20", {}, "equinox: it is stated to be icrs, not 1860"),
        ("ra,dec,pmRA,pmDE\n1,2,3,-3.1", {}, "pm_dec: its unit is in doubt"),
        ("ra,sign,dec\n1,+,-2", {}, "line 2: sign: .*agree with dec"),
        ("RAh,RAm,RAds,dec\n1,2,345,4", {}, "RAds: tenths need a unit"),
        ("ra,dec,mag,mag\n1,2,3,4", {}, "mag: it is given twice"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_refused(read, content, options, message):
    with pytest.raises(RecordError, match=f"stars.csv.*{message}"):
        read(content, **options)


def test_invalid_cells_are_masked_only_if_asked(read):
    with pytest.warns(RangeWarning, match="line 2: dec"):
        catalog = read(PLAIN.replace("30 10.5", "70 10.5"), mask_invalid=True)
    assert catalog["dec"].mask.tolist() == [True, False, True]


def test_a_file_is_written_whole_or_not_at_all(read, tmp_path):
    catalog, path = read(PLAIN), tmp_path / "old.fits"
    path.write_text("precious")
    with pytest.raises(CampbellError, match="exists already"):
        write_table(catalog, path)
    with pytest.raises(CampbellError, match="only ASCII"):
        write_table(catalog, path, overwrite=True)
    assert path.read_text() == "precious"
    assert sorted(x.name for x in tmp_path.iterdir()) == ["old.fits", "stars.csv"]
    with pytest.raises(CampbellError, match="Cannot write"):
        write_table(catalog, tmp_path / "none" / "a.csv")
    with pytest.raises(CampbellError, match="Cannot tell the format"):
        write_table(catalog, tmp_path / "a.doc")
