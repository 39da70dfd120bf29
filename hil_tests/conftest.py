"""The fixtures that several test files share, and the list of the tests that only `make test-long` runs."""

import contextlib
import os
from fnmatch import fnmatch

import pytest

from hil_tests.browsing import chromium
from hil_tests.simulated.atmega import Atmega
from hil_tests.simulated.clock import Clock
from hil_tests.simulated.pi import Pi
from hil_tests.simulated.real_time import RealTimeAtmega
from hil_tests.support import share_what_never_changes

# The tests start the product some two hundred times, and it would be compiled anew each time.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
share_what_never_changes()

# These patterns match the names of the long tests. Each such test has a twin in `make test`, which must be quick.
# `?` stands for a square bracket.
LONG = [
    # Simulated boards
    "test_scenario_on_two_megas?*",
    "test_scenario?mega-art2-*",
    "test_scenario?mega-art5-*",
    "test_scenario?mega-art6-8-*",
    "test_scenario?mega-de-staart*",
    "test_scenario?uno-art6-7-8-*",
    "test_scenario?uno-de-staart?",
    "test_scenario?uno-release-*",
    "test_with_the_controller_gone_*?uno-frozen?",
    "test_with_the_controller_gone_*?mega-frozen?",
    "test_with_the_controller_gone_*?mega-killed?",
    "test_flashing_through_the_bootloader_names_the_board?mega?",
    "test_a_board_of_the_first_release_works_on_*?mega?",
    "test_the_point_stays_locked_under_a_tail?trip with a power input?",
    # The autopilot
    "test_half_an_hour_of_traffic?club-*",
    "test_half_an_hour_of_traffic?enkhuizen-*",
    "test_half_an_hour_of_traffic?kruiningen*",
    "test_half_an_hour_of_traffic?middelburg-*",
    "test_half_an_hour_of_traffic?oval-*",
    "test_the_autopilot_empties_the_line_for_somebody_*?enkhuizen?",
    "test_a_shape_is_proved_and_the_autopilot_keeps_it_running?double-oval?",
    "test_a_shape_is_proved_and_the_autopilot_keeps_it_running?double-oval-both-ways?",
    "test_a_shape_is_proved_and_the_autopilot_keeps_it_running?shelf?",
    "test_a_shape_is_proved_and_the_autopilot_keeps_it_running?terminus?",
    "test_a_plan_runs_with_mischief?club-junction?",
    "test_a_plan_runs_with_mischief?staging-oval?",
    # The autopilot behind a wiring
    "test_without_mischief_there_is_no_false_alarm?club*",
    "test_without_mischief_there_is_no_false_alarm?enkhuizen*",
    "test_without_mischief_there_is_no_false_alarm?kruiningen*",
    "test_without_mischief_there_is_no_false_alarm?middelburg*",
    "test_without_mischief_there_is_no_false_alarm?oval*",
    "test_every_kind_of_mishap_passes_without_an_accident?club*",
    "test_every_kind_of_mishap_passes_without_an_accident?kruiningen/*",
    "test_every_kind_of_mishap_passes_without_an_accident?kruiningen-1939*",
    "test_every_kind_of_mishap_passes_without_an_accident?middelburg*",
    "test_with_a_defence_switched_off_*?a point waits for another?",
    "test_a_quarter_of_an_hour_with_mischief?dccex?",
    # The locking
    "test_no_accident_and_a_refusal_changes_nothing?*-1?",
    "test_every_procedure_after_every_other_ends_at_rest?kruiningen-*",
    "test_every_procedure_after_every_other_ends_at_rest?middelburg?",
    "test_a_missing_lock_gives_a_scenario_*?A3 against D3?",
    "test_lost_late_and_repeated_messages_*?1?",
    # The panel and the editor
    "test_every_post_is_legible?kruiningen-1939?",
    "test_no_edit_at_random_breaks_the_file_or_the_drawing?[1-9]?",
]


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if any(fnmatch(item.name, pattern) for pattern in LONG):
            item.add_marker(pytest.mark.long)


@pytest.fixture
def atmega():
    """Starts simulated chips, and ends them after the test. They run in real time unless the test is `in_step`."""
    with contextlib.ExitStack() as stack:

        def start(*arguments, **options):
            chip_class = Atmega if Clock.running else RealTimeAtmega
            return stack.enter_context(chip_class(*arguments, **options))

        yield start


@pytest.fixture
def pi(monkeypatch):
    simulated = Pi(monkeypatch)
    yield simulated
    simulated.bus_is_free.set()


@pytest.fixture(scope="module")
def browser():
    """Chromium ends with each test file, because Playwright holds an asyncio loop that other tests cannot run in."""
    with chromium() as started:
        yield started
