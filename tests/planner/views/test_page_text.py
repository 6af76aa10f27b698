import pytest

from planner.views.exports import file_stem
from planner.views.page_text import plain_sentence, sentence
from planner.views.typed_numbers import parse_number
from solver import InputError, Network, Node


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


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ("node 'n7': opening_cost must not be negative", "Node 'Mill': opening cost must not be negative."),
        ("pricing: link_per_distance must be a number", "Link price must be a number."),
        ("link 'n7' to 'hop_limit': it's too long", "Link 'Mill' to 'hop_limit': it's too long."),
        ("max_path_length is no number: 'min_coverage'", "Longest path is no number: 'min_coverage'."),
        ("hop_limit is locked open.", "hop_limit is locked open."),
        ("nothing may serve hop_limit", "Nothing may serve hop_limit."),
        ("another node is called 'n7' already", "Another node is called 'n7' already."),
    ],
)
def test_messages_use_labels_and_names_and_leave_the_users_text_alone(message, shown):
    network = Network([Node("n7", "facility", label="Mill"), Node("hop_limit", "core")])
    assert plain_sentence(message, network) == shown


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
