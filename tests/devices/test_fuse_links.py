"""The catalog's fuses against their makers' points, and the factors for grading them with reclosers."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq
from support import by_name, codes, message

from xlcoord import calculate
from xlcoord.catalog.grading import fuse_saving_factor, source_fuse_factor
from xlcoord.curves.links import Link, continuous_rating, derived_edges, families, find_link, link_names
from xlcoord.overcurrent.fuses import generic_band

MELT, CLEAR = 0, 1
# S&C Positrol K, as (amperes, seconds); the origin and notice are in xlcoord/catalog.
POSITROL = {
    ("25K", MELT): [(54.62, 27.22), (62.14, 7.979), (70.91, 4.34), (93.35, 1.913), (133.4, 0.8178), (395.9, 0.09043)],
    ("25K", CLEAR): [(60.48, 29.16), (90.5, 2.787), (371.8, 0.1371), (1595, 0.02042), (2334, 0.01664), (4369, 0.01415)],
    ("40K", MELT): [(91.32, 20.3), (102.4, 7.979), (114, 4.72), (122.3, 3.709), (149.1, 2.054), (213.7, 0.8227)],
    ("40K", CLEAR): [
        (100.8, 20.24),
        (133.7, 3.849),
        (597.3, 0.1369),
        (2742, 0.01931),
        (3802, 0.01619),
        (6325, 0.01438),
    ],
    ("65K", MELT): [(146.7, 33.54), (180.3, 5.662), (210.3, 2.93), (279, 1.302), (423, 0.497), (1126, 0.0705)],
    ("65K", CLEAR): [
        (162.3, 33.41),
        (221.7, 3.625),
        (445.6, 0.5637),
        (3094, 0.02489),
        (4426, 0.01868),
        (6219, 0.01592),
    ],
    ("100K", MELT): [(238.7, 34.15), (300.5, 5.893), (388.9, 2.102), (474.5, 1.198), (611.8, 0.6517), (1737, 0.08073)],
    ("100K", CLEAR): [
        (266.8, 31.69),
        (412.1, 2.489),
        (689.1, 0.6343),
        (3468, 0.03789),
        (5231, 0.02457),
        (7132, 0.01916),
    ],
    ("140K", MELT): [(309.6, 449.8), (346.3, 197.5), (494.4, 13.9), (751, 1.702), (931.1, 0.9257), (1775, 0.2043)],
    ("140K", CLEAR): [(373.3, 382.5), (539.3, 39.29), (763.8, 3.052), (2742, 0.1336), (4119, 0.06567), (6275, 0.03593)],
}


def current_at(curve, time_s):
    return brentq(lambda amperes: math.log(curve.time_s(amperes) / time_s), curve.pickup_a, 1e6)


@pytest.mark.parametrize(("link", "edge"), POSITROL)
def test_k_links_are_within_a_tenth_of_the_makers_currents(link, edge):
    for amperes, seconds in POSITROL[link, edge]:
        assert current_at(generic_band(link)[edge], seconds) == approx(amperes, rel=0.1)


@pytest.mark.parametrize(("key", "most"), [("K", 0.125), ("SM-4", 0.115), ("SMU-20", 0.145)])
def test_a_size_left_out_is_derived_again_from_its_neighbours(key, most):
    family, times = families()[key], np.log(np.geomspace(0.03, 290, 60))
    for size in sorted(family.sizes)[1:-1]:
        others = family.model_copy(update={"sizes": {k: v for k, v in family.sizes.items() if k != size}})
        for pair in zip(derived_edges(others, size), Link(family, size).edges(), strict=True):
            drawn, true = (np.interp(times, np.log(e.seconds[::-1]), np.log(e.amperes[::-1])) for e in pair)
            assert np.abs(np.exp(drawn - true) - 1).max() < most, size


def test_every_link_melts_before_it_clears_and_after_the_size_below():
    currents = np.geomspace(5, 50_000, 400)
    for key in families():
        before = np.zeros(400)
        for name in link_names(key):
            melting, clearing = (edge.times_s(currents) for edge in generic_band(name))
            assert find_link(name).name == name and (melting <= clearing).all(), name
            assert (melting[1:] <= melting[:-1]).all() and (clearing[1:] <= clearing[:-1]).all(), name
            assert key == "NH" or (melting >= 0.999 * before).all(), name  # the rough NH curves cross
            assert melting == approx([generic_band(name)[MELT].time_s(each) for each in currents])
            assert generic_band(name)[MELT].time_s(continuous_rating(name).value) == math.inf, name
            before = melting


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        *((each, "65K") for each in ("65k", "K65", "65 K", "K-65", "65A K", "65 A tipo K", "S&C Positrol 65K")),
        *((each, "65E") for each in ("65 E", "E65", "SM-4 65E", "65E SM-5", "S&C SM4 65E standard")),
        *((each, "65E SMU-20") for each in ("SMU-20 65E", "65E SMU20", "smu 20 65E")),
        ("20E SMU-20", "20E SMU-20"),
        *((each, "NH 250") for each in ("NH250", "NH-2-250", "NH2 250 A gG", "250A gG", "NH 1 250")),
        *(("NH 16", "NH 16"), ("NH 100", "NH 100"), ("NH00 63", "NH 63"), ("HV 6.3A", "HV 6.3"), ("HH 63", "HV 63")),
        *((each, None) for each in ("65", "65 A", "66K", "65N", "65KS", "65E slow", "K", "2x65K", "0K", "")),
    ],
)
def test_links_as_they_are_spelt(typed, name):
    assert (find_link(typed) and find_link(typed).name) == name


def test_what_a_link_rests_on_is_said_on_it_and_on_its_backup():
    links = ("65K", "80K", "65T", "50E")
    fuses = [{"name": link, "link": link, "fault_max_a": 2000, "upstream": "Top"} for link in links]
    study = calculate(
        {"Fuses": fuses, "Relays": [{"name": "Top", "curve": "IEC VI", "pickup_a": 600, "fault_max_a": 5000}]}
    )
    assert "unconfirmed" not in codes(by_name(study, "65K")) and "S&C" in message(by_name(study, "65K"), "generic-fuse")
    assert "C37.42" in message(by_name(study, "65T"), "generic-fuse")
    for device, link in (("80K", "80K"), ("50E", "50E"), ("Top", "80K"), ("Top", "50E")):
        assert link in message(by_name(study, device), "unconfirmed")


def test_an_unknown_link_gets_the_nearest_sizes_of_its_type():
    (problem,) = calculate({"Fuses": [{"name": "F", "link": "60E", "fault_max_a": 900}]})["problems"]
    assert "65E, 50E, 80E" in problem["message"]


def test_continuous_ratings():
    found = [continuous_rating(each) for each in ("40K", "100T", "65K", "200K", "65E", "2K")]
    assert found == [(60, True), (150, True), (95, False), (200, False), (65, False), (3, True)]


@pytest.mark.parametrize(
    ("sequence", "factor"),
    [
        ((2, 2, [0.5]), (2.6, True)),
        ((1, 3, [2, 1, 10]), (2.5, True)),
        ((0, 4, [1.99]), (2.2, True)),
        ((0, 4, [5]), (1.45, False)),
        ((0, 3, [2]), (1.8, True)),
        ((2, 3, [2]), (1.9, True)),
        ((0, 4, [0.3]), (5.4, False)),
        ((0, 1, []), (1.35, False)),
    ],
)
def test_the_factor_for_a_fuse_above_a_recloser(sequence, factor):
    assert source_fuse_factor(*sequence) == factor


def test_the_factor_for_saving_a_fuse():
    assert [fuse_saving_factor(shots) for shots in (1, 2)] == [(1.2, True), (1.35, True)]
    assert not fuse_saving_factor(3).confirmed
