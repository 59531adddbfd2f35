-- Not a definer: row security binds it. It is a function because a function keeps its plan, even behind a pooler,
-- and planning the policies takes several times as long as running them.
CREATE FUNCTION latchkey.items(wanted uuid[])
RETURNS TABLE (item entities_entity, type jsonb, owner_name text, shared_as integer) LANGUAGE plpgsql STABLE
SET plan_cache_mode = force_generic_plan SET enable_seqscan = off SET enable_bitmapscan = off AS $$
BEGIN
    RETURN QUERY
    WITH found AS MATERIALIZED (
        -- One at a time, so that the policy probes for each item's shares and does not fetch all of the caller's.
        SELECT one.*, nth FROM unnest(wanted) WITH ORDINALITY asked (each_id, nth), LATERAL (
            SELECT entity, id, type_id, owner_id FROM entities_entity entity WHERE id = each_id OFFSET 0
        ) one
    ), types AS MATERIALIZED (
        SELECT id, to_jsonb(whole) AS whole FROM entities_entitytype whole WHERE id = ANY (ARRAY(SELECT DISTINCT type_id FROM found))
    ), owners AS MATERIALIZED (
        SELECT * FROM latchkey.display_names(ARRAY(SELECT DISTINCT owner_id FROM found))
    )
    SELECT found.entity, types.whole, owners.name, (SELECT max(latchkey.rank_of_role(role)) FROM latchkey.my_grants WHERE item_id = found.id)
    FROM found JOIN types ON types.id = found.type_id LEFT JOIN owners ON owners.id = found.owner_id ORDER BY nth;
END $$;
