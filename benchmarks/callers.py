"""Who is measured. The numbers are people in `dataset.sql`."""

PASSWORD = "sample-benchmark-password"  # noqa: S105
PEOPLE = {
    "member": 1,
    "outsider, 20 shares": 3,
    "outsider, 50,000 shares": 4,
    "member of 50 teams": 2,
    "guest reviewer": 5,
}
OWNERS = ("member", "member of 50 teams")
LINK = "anonymous link"
ADMIN = 0
RARE_WORD, COMMON_WORD = "zanzibar", "renewal"


def address_of(person: int) -> str:
    return f"person{person}@bench.example"
