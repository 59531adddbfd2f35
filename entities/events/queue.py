"""How a subscriber gets its events. `events.sql` says how to subscribe."""

from uuid import UUID

from entities.models.events import QueuedEvent


def take_events(subscription_id: UUID, most: int = 500) -> list[QueuedEvent]:
    """Takes the oldest off the queue. Call it as the listener, in the transaction that stores what comes of them.

    What the listener may not know now is dropped. If more are left, the subscription's job is queued again.
    """
    return list(QueuedEvent.objects.raw("SELECT * FROM latchkey.take_events(%s, %s)", [subscription_id, most]))
