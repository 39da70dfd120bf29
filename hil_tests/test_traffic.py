"""The autopilot's traffic, when a person interferes with its trains."""

from controller.operation.autopilot import Autopilot
from controller.operation.errand import Errand, Trip
from controller.operation.simulation import Simulation
from hil_tests.support import played, station


def test_trains_go_on_coming_after_a_person_has_driven_a_locked_in_train_to_a_neighbour():
    emulation = played("wantijbrug", "train 1 on track.bank toward east")
    train = emulation.railway.trains["1"]
    traffic = Autopilot(emulation.desk, everywhere=True, seed=0).traffic
    traffic._parked = Errand("1", train.serial, Trip("track.bank", "track.staart"), 0, "locking")
    emulation.railway.slide(train, 1000)
    assert not train.pieces
    for second in range(5):
        traffic.advance(second)
    assert traffic.newcomers


def test_track_that_is_held_for_a_lifted_train_is_freed_for_the_train_in_the_siding():
    simulation = Simulation(station("wantijbrug"), seed=1, mischief=False)
    emulation, traffic = simulation.emulation, simulation.autopilot.traffic

    def last_to_pass():
        """The name of the train after which the locked-in one comes out, while it is in front of our signal."""
        on_the_line = [name for name, place in emulation.desk.trains().items() if place in ("track.west", "track.east")]
        return on_the_line[0] if on_the_line and traffic._parked and traffic._to_pass == 0 else None

    while not last_to_pass():
        emulation.clock.advance(0.2)
        assert emulation.clock.time() < 7200, "no train was locked in"
    locked_in = traffic._parked.name
    emulation.desk.run(f"remove {last_to_pass()}", "test")
    emulation.clock.advance(240)
    assert emulation.desk.trains().get(locked_in) != "track.staart"


def test_a_train_that_is_about_to_get_its_order_is_not_lifted_off_as_stuck():
    simulation = Simulation(station("wantijbrug"), seed=1, mischief=False)
    emulation, traffic = simulation.emulation, simulation.autopilot.traffic
    while emulation.controller.values["point.A"] != "reverse" or emulation.controller.values["derailer.A"] != "off":
        emulation.clock.advance(0.2)
        assert emulation.clock.time() < 7200, "no train made a trip"
    assert "lost" in (emulation.controller.values["point.A:lies"], emulation.controller.values["derailer.A:lies"])
    before = emulation.desk.trains()
    traffic.lift_last()
    assert emulation.desk.trains() == before
