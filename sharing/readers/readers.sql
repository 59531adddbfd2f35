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
