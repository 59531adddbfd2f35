-- Who can read an item and why. Every answer is the rule's own; `9_history.sql` asks the same of the past.

GRANT INSERT ON entities_itemopen TO :web;
CREATE POLICY add ON entities_itemopen FOR INSERT WITH CHECK (
    user_id = (SELECT latchkey.user_id()) AND tenant_id = (SELECT latchkey.tenant_id()) AND latchkey.can(entity_id, 'read')
);

-- A function for the sake of its kept plan. Row security binds it.
CREATE FUNCTION latchkey.note_open(tenant uuid, item uuid, person uuid, known_as text, minute timestamptz) RETURNS boolean
LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO entities_itemopen (id, created_at, tenant_id, entity_id, user_id, name)
    VALUES (gen_random_uuid(), minute, tenant, item, person, known_as) ON CONFLICT DO NOTHING;
    RETURN true;
EXCEPTION WHEN insufficient_privilege THEN
    RETURN false; -- their access has just ended
END $$;

CREATE FUNCTION latchkey_private.readers_of(item uuid, skip integer, most integer) RETURNS SETOF jsonb
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    RETURN QUERY
    SELECT jsonb_build_object(
        'userId', person.id, 'name', person.display_name, 'email', person.email,
        'isOutsider', latchkey_private.is_outsider(person.id, person.tenant_id),
        'role', CASE
            WHEN latchkey_private.allows(item, 'manage', person.id) THEN 'owner'
            WHEN latchkey_private.allows(item, 'update', person.id) THEN 'editor'
            WHEN latchkey_private.allows(item, 'comment', person.id) THEN 'commenter'
            ELSE 'viewer'
        END,
        'reasons', (
            SELECT jsonb_agg(jsonb_strip_nulls(ground || jsonb_build_object('name', (
                SELECT name FROM accounts_team WHERE tenant_id = person.tenant_id AND id = (ground ->> 'teamId')::uuid
            ))))
            FROM latchkey_private.grounds(item, 'read', person.id, false, false) ground
        )
    )
    FROM (
        -- Sorted first, so that the rule is asked only until the page is full.
        SELECT * FROM (
            SELECT account.id, account.display_name, account.email, membership.tenant_id
            FROM accounts_membership membership JOIN accounts_user account ON account.id = membership.user_id
            WHERE membership.tenant_id = (SELECT tenant_id FROM entities_entity WHERE id = item)
            ORDER BY account.display_name, account.id OFFSET 0
        ) candidate
        WHERE latchkey_private.allows(item, 'read', candidate.id) OFFSET skip LIMIT most
    ) person;
END $$;

-- The item's own live links, and those of other items that pin it.
CREATE FUNCTION latchkey_private.links_to(item uuid) RETURNS SETOF jsonb
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    RETURN QUERY
    SELECT jsonb_build_object(
        'id', link.id, 'isPublic', link.is_public, 'isPinned', link.entity_id <> item, 'isForMembers', link.is_for_members,
        'role', CASE WHEN link.entity_id = item THEN link.role ELSE 'viewer' END,
        'expiresAt', link.expires_at, 'hasPassword', link.passcode_hash <> '',
        'makerName', (SELECT display_name FROM accounts_user WHERE id = link.maker_id)
    )
    FROM entities_link link
    WHERE link.tenant_id = (SELECT tenant_id FROM entities_entity WHERE id = item) AND CASE
        WHEN link.entity_id = item THEN latchkey_private.is_live(link)
        WHEN link.id IN (SELECT link_id FROM entities_linkpin WHERE entity_id = item)
            THEN latchkey_private.is_live(link) AND EXISTS (SELECT FROM latchkey_private.pinned_items(link, item))
    END
    ORDER BY link.created_at, link.id;
END $$;

CREATE FUNCTION latchkey.readers(item uuid, skip integer, most integer) RETURNS SETOF jsonb
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
BEGIN ATOMIC
    SELECT latchkey_private.readers_of(item, skip, most) WHERE latchkey.can(item, 'manage');
END;

CREATE FUNCTION latchkey.links_to(item uuid) RETURNS SETOF jsonb
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
BEGIN ATOMIC
    SELECT latchkey_private.links_to(item) WHERE latchkey.can(item, 'manage');
END;

CREATE FUNCTION latchkey.reader_ids(item uuid) RETURNS SETOF uuid
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
BEGIN ATOMIC
    SELECT user_id FROM accounts_membership
    WHERE tenant_id = (SELECT latchkey.tenant_id() WHERE latchkey.can(item, 'share')) AND latchkey_private.allows(item, 'read', user_id);
END;

CREATE FUNCTION latchkey.can_preview_link(wanted uuid) RETURNS boolean
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
RETURN EXISTS (
    SELECT FROM entities_link link WHERE id = wanted AND latchkey.can(entity_id, 'manage')
      AND NOT EXISTS (SELECT FROM latchkey_private.pinned_items(link, NULL) item WHERE NOT latchkey.can(item, 'read'))
);
