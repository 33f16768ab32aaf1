"""The stress run, kept short. The long one is in tests/benchmarks."""

from tests.benchmarks.stress import desks_run, kill_run


def test_kills_lose_no_acknowledged_card_and_leave_no_half_import(location):
    found = kill_run(location, 10)
    assert (found["lost"], found["half imports"], found["faults"]) == (0, 0, [])
    assert found["acknowledged saves"] > 0


def test_four_desks_never_share_a_code(location):
    found = desks_run(location, 20)
    assert [found[name] for name in ("cards", "failed desks", "codes twice", "names twice", "faults")] == [
        80,
        0,
        0,
        0,
        [],
    ]
