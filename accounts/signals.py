"""How higher apps hear of what happens here. Receivers run inside the change's transaction."""

from django.dispatch import Signal

# With `actor`, `key`, `value` and `stored`, the tier's present value. A receiver refuses by raising a Problem.
setting_proposed = Signal()

# With `actor` and `user_ids`: people who were removed from, or demoted in, the organisation, a team or a workspace.
rights_lowered = Signal()
