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
OF_LARGE_FOLDER, OF_SMALL_FOLDERS = "holder of one large folder", "holder of many small folders"
HOLDERS = {OF_LARGE_FOLDER: 2000, OF_SMALL_FOLDERS: 2001}
KEEPER = 2002
RARE_WORD, COMMON_WORD = "zanzibar", "renewal"


def address_of(person: int) -> str:
    return f"person{person}@bench.example"
