from django import template

from sharing.links.visits import PageTime, VisitReport

register = template.Library()
LEAST_HEIGHT = 4


@register.filter
def duration(seconds: int) -> str:
    parts = [(seconds // 3600, "h"), (seconds // 60 % 60, "min"), (seconds % 60, "s")]
    return " ".join([f"{count} {unit}" for count, unit in parts if count][:2]) or "0 s"


@register.filter
def bars(report: VisitReport) -> list[tuple[PageTime, int]]:
    """With heights up to 100."""
    most = report.longest.seconds if report.longest else 1
    return [(page, max(round(100 * page.seconds / most), LEAST_HEIGHT)) for page in report.pages]
