from labelled import assert_agrees, each_case

from inference import destinations


@each_case("destinations")
def test_case(case):
    assert_agrees(destinations, case)
