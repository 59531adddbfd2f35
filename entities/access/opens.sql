GRANT INSERT ON entities_itemopen TO :web;
CREATE POLICY add ON entities_itemopen FOR INSERT WITH CHECK (
    user_id = (SELECT latchkey.user_id()) AND tenant_id = (SELECT latchkey.tenant_id()) AND latchkey.can(entity_id, 'read')
);

-- Of the caller's own opens. A page and each of its parts ask again within the minute.
CREATE FUNCTION latchkey.is_noted(item uuid, minute timestamptz, what text) RETURNS boolean
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    RETURN EXISTS (SELECT FROM entities_itemopen WHERE (entity_id, user_id, created_at, kind) = (item, latchkey.user_id(), minute, what));
END $$;

-- A function for the sake of its kept plan. Row security binds it.
CREATE FUNCTION latchkey.note_open(tenant uuid, item uuid, person uuid, known_as text, minute timestamptz, what text)
RETURNS boolean LANGUAGE plpgsql AS $$
BEGIN
    IF latchkey.is_noted(item, minute, what) THEN
        RETURN true;
    END IF;
    INSERT INTO entities_itemopen (id, created_at, tenant_id, entity_id, user_id, name, kind)
    VALUES (gen_random_uuid(), minute, tenant, item, person, known_as, what) ON CONFLICT DO NOTHING;
    RETURN true;
EXCEPTION WHEN insufficient_privilege THEN
    RETURN false; -- their access has just ended
END $$;
