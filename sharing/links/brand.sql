-- Callable before a link is unlocked, since its prompt shows who is asking. A dead link has no look.
CREATE FUNCTION latchkey.look_of_link(wanted uuid) RETURNS jsonb
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    RETURN (SELECT latchkey_private.look_of(tenant_id) FROM entities_link link WHERE id = wanted AND latchkey_private.is_live(link));
END $$;
