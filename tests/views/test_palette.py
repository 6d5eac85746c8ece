"""No colour has two meanings: in the palette, in the code, or in a chart."""

import re
from itertools import combinations, product

import numpy as np
import pytest

import eprealize as ep
from eprealize.views import lessons, palette
from tools.driving import ROOT

TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])
HEX = re.compile(r"#[0-9A-Fa-f]{6}\b")


def lab(colour):
    """CIE L*a*b*, where a distance of 2 is just noticeable."""
    rgb = np.array(list(bytes.fromhex(colour[1:7]))) / 255
    linear = np.where(rgb > 0.04045, ((rgb + 0.055) / 1.055) ** 2.4, rgb / 12.92)
    x, y, z = np.cbrt(TO_XYZ @ linear / TO_XYZ.sum(axis=1))
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


def test_colours_of_two_meanings_are_never_alike():
    assert lab("#FF0000") == pytest.approx([53.2, 80.1, 67.2], abs=0.1)  # the published value
    for first, second in combinations(palette.MEANINGS.values(), 2):
        for one, other in product(first, second):
            assert np.linalg.norm(lab(one) - lab(other)) > 20, (one, other)


def test_the_palette_gives_each_of_its_colours_a_meaning():
    written = HEX.findall((ROOT / "eprealize/views/palette.py").read_text(encoding="utf-8"))
    assert sorted(written) == sorted(sum(palette.MEANINGS.values(), ()))


def test_no_page_or_chart_has_a_hue_of_its_own():
    sources = [ROOT / "app.py", *ROOT.glob("pages/**/*.py"), *ROOT.glob("eprealize/**/*.py")]
    patterns = "*.js", "*.css", "stage.*", "film.*", "drawing.*", "held.*"
    drawings = [
        path for each in patterns for path in ROOT.glob(f"eprealize/views/templates/{each}")
    ]
    for path in {*sources, *drawings} - {ROOT / "eprealize/views/palette.py"}:
        colours = HEX.findall(path.read_text(encoding="utf-8"))
        assert [each for each in colours if np.hypot(*lab(each)[1:]) > 12] == [], path


def test_methods_are_told_apart_by_their_marks_and_take_no_colour_of_a_role():
    assert len({look.symbol for look in palette.LOOKS.values()}) == len(palette.LOOKS)
    assert {look.colour for look in palette.LOOKS.values()} == {
        palette.RELEASED,
        palette.OTHER_METHOD,
    }


def test_the_marks_of_roles_repeat_as_late_as_promised():
    assert len(set(map(palette.role_mark, range(palette.N_LOOKS)))) == palette.N_LOOKS


def test_red_is_in_no_lesson_and_only_the_outbreak_has_the_colour_of_illness():
    karate = ep.load_dataset("karate")
    films = lessons.refinement_film(karate, 1), lessons.crowds_film(), lessons.twins_film(True)
    assert not any(colour in film for film in films for colour in (palette.DANGER, palette.ILL))
    outbreak = lessons.outbreak_film(karate, karate, 0)
    assert palette.ILL in outbreak
    assert not any(colour in outbreak for colour in palette.ROLE_COLOURS)
