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

-- What an item inherits, for those who may share it: people, teams, invited addresses and links.
CREATE FUNCTION latchkey.inherited_access(item uuid) RETURNS TABLE (
    id uuid, source_id uuid, kind text, name text, email text, role text, expires_at timestamptz, is_outsider boolean
) LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
BEGIN ATOMIC
    SELECT way.id, line.source_id, way.kind, way.name, way.email, CASE way.role WHEN 'owner' THEN 'editor' ELSE way.role END,
        way.expires_at, way.is_outsider
    FROM entities_inheritance line JOIN entities_entity source ON source.id = line.source_id, LATERAL (
        SELECT account.id, 'owner', display_name::text, account.email::text, 'owner', NULL::timestamptz,
            latchkey_private.is_outsider(account.id, line.tenant_id)
        FROM accounts_user account WHERE account.id = source.owner_id
          AND account.id <> (SELECT owner_id FROM entities_entity WHERE entities_entity.id = item)
        UNION ALL
        SELECT share.id, CASE WHEN team_id IS NOT NULL THEN 'team' WHEN user_id IS NULL THEN 'pending' ELSE 'share' END,
            share.name, share.email, share.role, share.expires_at,
            team_id IS NULL AND (user_id IS NULL OR latchkey_private.is_outsider(user_id, line.tenant_id))
        FROM latchkey_private.all_shares share WHERE entity_id = source.id AND latchkey.unexpired(share.expires_at)
        UNION ALL
        SELECT source.id, 'everyone', '', NULL, '', NULL, false WHERE latchkey_private.is_team_visible(source.visibility)
        UNION ALL
        SELECT link.id, CASE WHEN is_public THEN 'public_link' ELSE 'link' END,
            CASE WHEN latchkey.can(source.id, 'share') THEN link.name::text ELSE '' END, NULL, link.role::text, link.expires_at, true
        FROM entities_link link WHERE entity_id = source.id AND latchkey_private.is_live(link) AND latchkey_private.shows_inside(link, item)
    ) way (id, kind, name, email, role, expires_at, is_outsider)
    WHERE line.item_id = item AND (SELECT latchkey.can(item, 'share')) AND NOT (line.is_held_back AND way.is_outsider)
    ORDER BY way.is_outsider, way.name;
END;

CREATE FUNCTION latchkey.editor_ids(item uuid) RETURNS SETOF uuid
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
BEGIN ATOMIC
    SELECT user_id FROM latchkey_private.held WHERE item_id = item AND latchkey.rank_of_role(role) >= 3 AND (SELECT latchkey.can(item, 'share'));
END;

-- Who can share the item, or something that it inherits from.
CREATE FUNCTION latchkey.sharer_ids(item uuid) RETURNS SETOF uuid
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
BEGIN ATOMIC
    SELECT user_id FROM latchkey_private.sources_under(item) source, LATERAL (
        SELECT DISTINCT user_id FROM latchkey_private.held WHERE item_id = source.id AND latchkey.rank_of_role(role) >= 3
    ) editors WHERE (SELECT latchkey.can(item, 'share')) AND latchkey_private.allows(source.id, 'share', user_id);
END;

CREATE FUNCTION latchkey.dormant_links_above(item uuid) RETURNS SETOF uuid
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
BEGIN ATOMIC
    SELECT link.id FROM entities_inheritance line JOIN entities_link link ON entity_id = source_id
    WHERE item_id = item AND (SELECT latchkey.can(item, 'share')) AND NOT (is_held_back OR upload_only) AND (include_files OR NOT is_attachment)
      AND CASE WHEN entity_id = source_id THEN latchkey_private.status_of(link) IN ('paused', 'suspended', 'blocked') END;
END;
