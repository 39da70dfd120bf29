"""The autopilot's traffic, when a person interferes with its trains."""

from controller.operation.autopilot import Autopilot
from controller.operation.errand import Errand, Trip
from hil_tests.support import played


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
