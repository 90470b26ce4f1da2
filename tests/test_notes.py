from slugcli.notes import Quantity, Severity, doubt, info, sentences, warning
from slugcli.units import Display


def test_quantities_are_shown_in_either_system():
    note = doubt("held", "H0 is ", Quantity(0.3048, "length", None), ", not ", Quantity(0.5, "length"), ".")
    assert note.words() == "H0 is 0.3048 m, not 0.500 m."
    assert note.words(Display("ft")) == "H0 is 1 ft, not 1.64 ft."


def test_severity_does_not_depend_on_the_words():
    notes = [info("title", "Warning Creek {0} is read as a title."), warning("unit", "the unit is not used.")]
    assert sentences(notes, Severity.WARNING) == ("Warning: the unit is not used.",)
    assert sentences(notes)[0] == "Warning Creek {0} is read as a title."
