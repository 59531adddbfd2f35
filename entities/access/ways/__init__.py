"""The ways of access. Each is stated once in Python and once in SQL, in files of its name. Tests hold the two equal.

`owner`, `role` and `link` are judged from the item's own row. Any other way is rows of a table, and is listed here.
"""

from entities.access.ways import folder, share, team

DIRECT = (share.WAY, team.WAY)
GRANTED = (*DIRECT, folder.passing_down(DIRECT))
