import pytest

from planner.views.exports import file_stem
from planner.views.wording import money, parse_hop_limit, parse_number, sentence
from solver import InputError


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("12", 12),
        (" 1 200 ", 1200),
        ("2,5", 2.5),
        ("0,125", 0.125),
        ("1,234.5", 1234.5),
        ("1,234,567", 1234567),
        ("", None),
    ],
)
def test_numbers_are_read_as_people_type_them(text, number):
    assert parse_number(text, "the cost") == number


@pytest.mark.parametrize(
    ("text", "cause"), [("1,234", "write 1234 or 1.234"), ("1,2,3", "must be a number"), ("ten", "'ten'")]
)
def test_a_doubtful_number_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_number(text, "the cost")


@pytest.mark.parametrize("text", ["", "none", "∞"])
def test_the_hop_limit_can_be_lifted(text):
    assert parse_hop_limit(text) is None


def test_parts_of_a_cost_share_its_decimals_and_never_round_to_nothing():
    assert [money(part, 3025.2) for part in (839.19, 0.3, 0)] == ["839", "0.3", "0"]


def test_a_sentence_keeps_its_lambda():
    assert [sentence(text) for text in ("λ needs a number", "did you mean 'x'?")] == [
        "λ needs a number.",
        "Did you mean 'x'?",
    ]


@pytest.mark.parametrize(
    ("name", "stem"),
    [
        ("../../etc/passwd", "etc-passwd"),
        ("a\r\nb", "a-b"),
        ("NUL", "NUL-network"),
        ("...", "network"),
        ("Taupō 東京", "Taupō-東京"),
    ],
)
def test_download_names_suit_every_file_system(name, stem):
    assert file_stem(name) == stem
