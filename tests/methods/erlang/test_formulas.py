"""`erlang_b` and `erlang_c`."""

import numpy as np
import pytest

import waitcast as wc
from support import steady

SIZES = [(1, 0.5), (3, 1e-9), (10, 9.99), (170, 100), (171, 170), (5000, 4900), (200_000, 199_000)]


@pytest.mark.parametrize(("servers", "load"), [*SIZES, (5, 80), (1000, 1e6), (2000, 2000)])
def test_erlang_b_matches_its_recursion(servers, load):
    assert wc.erlang_b(servers, load) == pytest.approx(steady.erlang_b(servers, load), 1e-10, 0)


@pytest.mark.parametrize(("servers", "load"), SIZES)
def test_erlang_c_matches_its_recursion(servers, load):
    assert wc.erlang_c(servers, load) == pytest.approx(steady.erlang_c(servers, load), 1e-10, 0)


def test_five_hundred_servers_do_not_overflow():
    assert wc.erlang_c(500, 487) == pytest.approx(0.4464745, abs=5e-8)


def test_a_billion_servers_reach_the_halfin_whitt_limit():
    load = 1e9
    assert wc.erlang_c(round(load + load**0.5), load) == pytest.approx(0.22336, abs=1e-4)


def test_the_ends_of_the_range():
    assert wc.erlang_b(0, 2.0) == wc.erlang_c(0, 2.0) == 1
    assert wc.erlang_b(3, 0.0) == wc.erlang_c(3, 0.0) == 0
    assert wc.erlang_c(8, 8.0) == wc.erlang_c(8, 10.0) == 1
    assert wc.erlang_b(10**6, 1.0) == 0


@pytest.mark.parametrize("formula", [wc.erlang_b, wc.erlang_c])
def test_they_broadcast(formula):
    table = formula([[5], [9]], [1.0, 2.5, 4.0])
    np.testing.assert_array_equal(table, [[formula(s, a) for a in (1.0, 2.5, 4.0)] for s in (5, 9)])
    assert type(formula(5, 1.0)) is float
