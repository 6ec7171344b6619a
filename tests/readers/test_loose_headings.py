"""Headings that may name the volume or the agents, and as often name something else."""

import pytest

from support.tables import ABANDONED, ANSWERED, CALLS, table, warned


@pytest.mark.parametrize("other", ["Emails", "Chats", "Interval__Number", "Inbound"])
def test_a_loose_heading_yields_to_the_calls(read, other):
    beside = {other: [3, 9, 4, 6], "aht": 240}
    assert read(table(calls=CALLS, **beside)).calls.tolist() == CALLS
    assert read(table(**beside)).calls.tolist() == beside[other]
    sales = read(table(Sales__calls=CALLS, **beside))
    assert (sales.calls.tolist(), warned(sales)) == (CALLS, ["column-guessed"])


@pytest.mark.parametrize("other", ["Emails", "Interval__Number", "Inbound"])
def test_the_outcomes_overrule_a_loose_heading_with_a_warning(read, other):
    forecast = read(table(answered=ANSWERED, abandoned=ABANDONED, aht=240, **{other: 3}))
    assert (forecast.calls.tolist(), warned(forecast)) == (CALLS, ["volume-overruled"])


@pytest.mark.parametrize("heading", ["Chats", "Call__count"])
def test_a_plain_count_is_kept_with_a_warning_where_the_outcomes_exceed_it(read, heading):
    forecast = read(table(answered=ANSWERED, abandoned=ABANDONED, aht=240, **{heading: 3}))
    assert (forecast.calls.tolist(), warned(forecast)) == ([3] * 4, ["volume-disagrees"])


@pytest.mark.parametrize(("heading", "wins"), [("Chats", 1), ("Interactions", 1), ("Demand", 0)])
def test_beside_a_forecast_the_choice_is_the_first_releases(read, heading, wins):
    forecast = read(table(Forecast=5, aht=240, **{heading: 7}))
    assert (forecast.calls[0], warned(forecast)) == (7 if wins else 5, ["column-guessed"])


@pytest.mark.parametrize("heading", ["Emails", "Call__count", "Sales__calls"])
def test_a_typing_error_does_not_discard_the_volume(refusal, heading):
    text = table(answered=9, abandoned=1, aht=240, **{heading: ["4O", 90, 60, 20]})
    assert '"4O" is not a number' in refusal(text)


@pytest.mark.parametrize("other", ["Chats__offered", "Ticket__volume"])
def test_another_channel_yields_to_the_calls(read, other):
    forecast = read(table(calls=CALLS, aht=240, **{other: 7}))
    assert (forecast.calls.tolist(), warned(forecast)) == (CALLS, ["column-guessed"])
    assert read(table(Forecast=5, aht=240, **{other: 7})).calls[0] == 7


@pytest.mark.parametrize("cell", ["Ann", ""])
def test_a_column_without_numbers_is_no_volume(read, cell):
    forecast = read(table(Contact=cell, answered=ANSWERED, abandoned=ABANDONED, aht=240))
    assert (forecast.calls.tolist(), warned(forecast)) == (CALLS, [])


@pytest.mark.parametrize("heading", ["Inbound", "Sales calls"])
def test_a_blank_night_does_not_discard_the_volume(read, heading):
    rows = [f"{n // 4}:{n % 4 * 15:02},{',,' if n < 32 else '50,30,2'},240" for n in range(72)]
    forecast = read("\n".join([f"time,{heading},answered,abandoned,aht", *rows]))
    assert forecast.calls[-1] == 50
    assert "volume-disagrees" in warned(forecast)


def test_a_loose_word_is_firm_within_a_phrase(read):
    assert read(table(calls=CALLS, Talk__time=200, After__call__work=40, Wrap=7)).aht[0] == 240


@pytest.mark.parametrize(
    ("answered", "abandoned", "warnings"),
    [(ANSWERED, 0, []), (9, 0, ["volume-disagrees"]), (0, 0, []), ("", "", []), ("95%", "5%", [])],
)
def test_a_loose_heading_counts_unless_the_outcomes_exceed_it(read, answered, abandoned, warnings):
    forecast = read(table(Emails=CALLS, answered=answered, abandoned=abandoned, aht=240))
    assert forecast.calls.tolist() == CALLS
    assert warned(forecast) == warnings


def test_a_number_in_a_heading_only_breaks_a_tie(read):
    assert read(table(calls__2025=7, calls=CALLS, aht=240)).calls.tolist() == CALLS
    assert read(table(calls=CALLS, target__handle__time=300, aht__2026=240)).aht[0] == 240


def test_full_time_equivalents_are_the_agents_only_if_nothing_else_is(read):
    assert read(table(calls=CALLS, aht=240, FTE=7, agents=9), agents=True).agents[0] == 9
    assert read(table(calls=CALLS, aht=240, FTE=7), agents=True).agents[0] == 7


def test_a_better_heading_is_not_passed_over_in_silence(read):
    text = table(calls=99, actual__calls=CALLS, answered=ANSWERED, abandoned=ABANDONED, aht=240)
    assert read(text).calls.tolist() == CALLS
    assert warned(read(text)) == ["column-guessed"]
