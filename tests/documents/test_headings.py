import pytest

from entities.models import Entity
from entities.search.cutting import Headings, cut_into_passages
from entities.search.passages import best_passages
from tests.documents.support import pdf_of, uploaded

SENTENCE = "Fees are due monthly. "


@pytest.mark.parametrize("heading", ["Termination", "12. Termination.", "## Ending it", "PART B\n\n4.1 Notice", "解除"])
@pytest.mark.parametrize("gap", ["\n", "\n\n"])
def test_no_passage_ends_with_a_heading_wherever_it_falls(heading, gap):
    for length in range(940, 1010):
        text = f"{(SENTENCE * 50)[:length]}.{gap}{heading}{gap}Either side may leave. {SENTENCE * 10}"
        passages = list(cut_into_passages(text))
        assert "".join(passages) == text and max(map(len, passages)) <= 1000
        assert any(f"{heading}{gap}Either" in passage for passage in passages), length


def test_a_heading_is_carried_until_the_next_and_other_short_lines_are_none():
    headings = Headings()
    passages = [
        "# Fees\n\nThey are due.",
        "Stage: Won\n\n- A point\n\nPage 2 of 9\n\nThe parties to this\nagreement agree.",
        "So ends that.\n\nNotice\nWrite to us.",
        "Or call.",
        "\n\nLaw\n\nIt is English.",
    ]
    assert [headings.above(passage) for passage in passages] == ["", "Fees", "Fees", "Notice", ""]


def test_a_question_finds_the_text_under_a_heading_on_the_page_before(cast):
    uploaded(cast.member, "Terms.pdf", pdf_of("Termination", "Either side may leave in sixty days."))
    best = best_passages(cast.member.actor, "How many days to terminate?", Entity.objects.all(), 1)
    assert [(each.page, each.text) for each in best] == [(2, "Termination\n… Either side may leave in sixty days.")]
