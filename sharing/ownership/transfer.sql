-- The web's role cannot write `owner_id`. This and `latchkey.remove_member` are the only ways to change it.

-- By the primary owner, or by an admin who gives a reason. Returns the former owner: null for an item that is
-- missing or not the caller's to pass on, and `heir` if it is theirs already.
CREATE FUNCTION latchkey.transfer_item(wanted uuid, heir uuid, reason text) RETURNS uuid
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    tenant uuid := latchkey.tenant_id();
    item entities_entity;
    former accounts_user;
    editor integer := (SELECT id FROM auth_permission WHERE latchkey.rank_of_permission(id) = latchkey.rank_of_role('editor'));
BEGIN
    SELECT * INTO item FROM entities_entity
    WHERE id = wanted AND tenant_id = tenant AND trashed_at IS NULL AND (
        owner_id = latchkey.user_id() AND latchkey.can(id, 'manage') OR reason ~ '\S' AND latchkey.has('links.admin.manage')
    ) AND latchkey.has_locked_tree(tenant_id, parent_id, held_types, false) FOR NO KEY UPDATE;
    IF NOT FOUND OR item.owner_id = heir THEN
        RETURN item.owner_id;
    END IF;
    PERFORM latchkey_private.require_can_own(heir, tenant);
    SELECT * INTO former FROM accounts_user WHERE id = item.owner_id;

    PERFORM latchkey_private.log(
        tenant, 'owner.changed', wanted, '{}', jsonb_build_object('id', former.id, 'name', former.display_name),
        jsonb_strip_nulls(jsonb_build_object(
            'id', heir, 'name', (SELECT display_name FROM accounts_user WHERE id = heir), 'reason', nullif(reason, '')
        ))
    );
    IF item.visibility = 'private' THEN
        PERFORM latchkey_private.change_visibility(item, 'shared');
    END IF;
    IF NOT former.is_agent THEN
        INSERT INTO entities_usergrant (id, created_at, tenant_id, content_object_id, user_id, permission_id, granted_by_id)
        VALUES (gen_random_uuid(), latchkey.clock(), tenant, wanted, former.id, editor, latchkey.user_id())
        ON CONFLICT (content_object_id, user_id) DO UPDATE SET permission_id = editor, expires_at = NULL;
        PERFORM latchkey_private.log(
            tenant, 'share.added', wanted, jsonb_build_object('name', former.display_name, 'userId', former.id, 'email', former.email),
            NULL, '{"role": "editor", "expiresAt": null}'
        );
    END IF;
    -- One that had lapsed with the former owner's rights must not come back to life.
    UPDATE entities_pendingshare SET granted_by_id = heir
    WHERE entity_id = wanted AND granted_by_id = former.id AND latchkey_private.allows(wanted, 'share', former.id);

    -- One statement, the item first: the triggers before and after it suspend any link whose maker cannot share.
    WITH passed AS (UPDATE entities_entity SET owner_id = heir WHERE id = wanted RETURNING id)
    UPDATE entities_link SET maker_id = heir
    WHERE entity_id = (SELECT id FROM passed) AND maker_id = former.id AND revoked_at IS NULL;

    DELETE FROM entities_usergrant WHERE content_object_id = wanted AND user_id = heir;
    UPDATE sharing_accessrequest SET status = 'withdrawn' WHERE entity_id = wanted AND user_id = heir AND status = 'pending';
    RETURN former.id;
END $$;

-- Admins can tell as much from the log.
CREATE FUNCTION latchkey.exists_for_admin(wanted uuid) RETURNS boolean
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
RETURN latchkey.has('links.admin.manage') AND EXISTS (SELECT FROM entities_entity WHERE id = wanted AND tenant_id = latchkey.tenant_id());

-- Whom to tell when an admin passes on a folder: the other owners of restricted items that inherit from it.
CREATE FUNCTION latchkey.owners_inside(folder uuid) RETURNS text[]
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
RETURN ARRAY(
    SELECT DISTINCT account.email::text FROM entities_inheritance line
    JOIN entities_entity item ON item.id = line.item_id AND item.visibility = 'shared'
    JOIN accounts_user account ON account.id = item.owner_id AND account.is_active AND NOT account.is_agent
    WHERE source_id = folder AND line.tenant_id = latchkey.tenant_id() AND (SELECT latchkey.has('links.admin.manage'))
);
