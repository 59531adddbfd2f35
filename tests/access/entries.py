"""Every change of access has its entry in the log."""

from contextlib import contextmanager

from core.errors import Problem
from tests.support.database import as_operator, sql

# Each row that access depends on: its state, the item and subject that its entry must name, and the actions that fit.
# A transfer's one entry also covers the heir's needless share, and the links that pass to them.
ROWS = """
SELECT id::text || part, state, id, '', actions || ' item.created' FROM entities_entity, LATERAL (VALUES
    ('visibility', visibility, 'visibility.changed'), ('owner', owner_id::text, 'owner.changed'),
    ('workspace', workspace_id::text, 'workspace.moved'), ('resharing', editors_can_share::text, 'resharing.changed'),
    ('trash', (trashed_at IS NULL)::text, 'item.deleted item.restored')
) parts (part, state, actions)
UNION ALL SELECT id::text || part, state, id, '', actions || ' item.created item.deleted item.restored'
FROM entities_entity, LATERAL (VALUES
    ('parent', parent_id::text, 'parent.changed'),
    ('inheritance', (inherits, held_back)::text, 'inheritance.changed parent.changed')
) parts (part, state, actions) WHERE trashed_at IS NULL
UNION ALL SELECT id::text, (permission_id, expires_at)::text, content_object_id, user_id::text,
    'share.added share.changed share.removed owner.changed' FROM entities_usergrant
UNION ALL SELECT id::text, (permission_id, expires_at)::text, content_object_id, group_id::text,
    'share.added share.changed share.removed' FROM entities_teamgrant
UNION ALL SELECT id::text || part, state, entity_id, subject, actions || ' link.created'
FROM entities_link, LATERAL (VALUES
    ('end', revoked_at::text, id::text, 'link.revoked'), ('address', token_digest, id::text, 'link.rotated'),
    ('suspension', suspended_at::text, id::text, 'link.suspended link.adopted'),
    ('contents', (include_files, upload_only)::text, id::text, 'link.changed'),
    ('maker', maker_id::text, maker_id::text, 'link.adopted owner.changed')
) parts (part, state, subject, actions)
UNION ALL SELECT pin.id::text, '', pin.entity_id, link_id::text, 'link.pinned link.unpinned' FROM entities_linkpin pin
UNION ALL SELECT id::text, role_id, NULL, user_id::text, 'member.role_changed' FROM accounts_membership
UNION ALL SELECT id::text, (role_id, expires_at, allow_download)::text, NULL, user_id::text,
    'workspace.place_added workspace.place_changed workspace.place_removed' FROM accounts_workspacemembership
UNION ALL SELECT id::text, '', NULL, user_id::text, 'team.joined team.left' FROM accounts_teammember
UNION ALL SELECT id::text, value::text, NULL, id::text, 'setting.changed' FROM accounts_setting
UNION ALL SELECT id::text, revoked_at::text, NULL, id::text, 'key.created key.revoked' FROM accounts_apikey
"""
ENTRIES = "SELECT id, entity_id, action, concat(actor_id, subject, before, after) FROM accounts_auditevent"


@contextmanager
def every_change_logged():
    """And a refusal changes nothing."""
    rows_before, entries_before = _state()
    try:
        yield
    except Problem:
        assert _state()[0] == rows_before
        raise
    rows, entries = _state()
    written = entries - entries_before
    for key in rows.keys() | rows_before.keys():
        if rows.get(key) != rows_before.get(key):
            _, item_id, subject, actions = rows.get(key) or rows_before[key]
            if item_id and f"{item_id}trash" not in rows:
                subject, actions = "", "item.purged"
            assert [
                action
                for _, of_item, action, details in written
                if of_item == item_id and action in actions.split() and subject in details
            ], (key, actions, written)


def _state():
    with as_operator():
        return {key: row for key, *row in sql(ROWS)}, set(sql(ENTRIES))
