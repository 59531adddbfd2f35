CREATE FUNCTION latchkey.can_see(item uuid) RETURNS boolean LANGUAGE plpgsql STABLE
SET plan_cache_mode = force_generic_plan SET enable_seqscan = off SET enable_bitmapscan = off AS $$
BEGIN
    RETURN EXISTS (SELECT FROM entities_entity WHERE id = item);
END $$;

-- In one statement, so that the policy's sub-selects are worked out once for them all.
CREATE FUNCTION latchkey.seen_among(wanted uuid[]) RETURNS SETOF uuid LANGUAGE plpgsql STABLE
SET plan_cache_mode = force_generic_plan SET enable_seqscan = off SET enable_bitmapscan = off AS $$
BEGIN
    IF wanted <> '{}' THEN
        RETURN QUERY SELECT each_id FROM unnest(wanted) each_id WHERE EXISTS (SELECT FROM entities_entity WHERE id = each_id OFFSET 0);
    END IF;
END $$;

-- Not a definer: row security binds it. It is a function because a function keeps its plan, even behind a pooler,
-- and planning the policies takes several times as long as running them.
CREATE FUNCTION latchkey.items(wanted uuid[])
RETURNS TABLE (item entities_entity, type text, owner_name text, shared_as integer, sees_parent boolean) LANGUAGE plpgsql STABLE
SET plan_cache_mode = force_generic_plan SET enable_seqscan = off SET enable_bitmapscan = off AS $$
BEGIN
    RETURN QUERY
    WITH found AS MATERIALIZED (
        -- One at a time, so that the policy probes for each item's shares and does not fetch all of the caller's.
        SELECT one.*, nth FROM unnest(wanted) WITH ORDINALITY asked (each_id, nth), LATERAL (
            SELECT entity, id, type_id, owner_id, parent_id FROM entities_entity entity WHERE id = each_id OFFSET 0
        ) one
    ), types AS MATERIALIZED (
        SELECT id, to_json(whole)::text AS whole FROM entities_entitytype whole WHERE id = ANY (ARRAY(SELECT DISTINCT type_id FROM found))
    ), owners AS MATERIALIZED (
        SELECT * FROM latchkey.display_names(ARRAY(SELECT DISTINCT owner_id FROM found))
    ), parents AS MATERIALIZED (
        SELECT latchkey.seen_among(ARRAY(SELECT DISTINCT parent_id FROM found WHERE parent_id IS NOT NULL)) AS parent_id
    ), inherited AS MATERIALIZED (
        SELECT * FROM latchkey.my_inherited_ranks(ARRAY(SELECT id FROM found WHERE parent_id IS NOT NULL))
    )
    SELECT found.entity, types.whole, owners.name, greatest(
            (SELECT max(latchkey.rank_of_role(role)) FROM latchkey.my_grants WHERE item_id = found.id),
            CASE WHEN found.parent_id IS NOT NULL THEN (SELECT max(rank) FROM inherited WHERE heir = found.id) END
        ),
        (found.parent_id IN (SELECT parent_id FROM parents)) IS TRUE
    FROM found JOIN types ON types.id = found.type_id LEFT JOIN owners ON owners.id = found.owner_id ORDER BY nth;
END $$;

CREATE FUNCTION latchkey.item_at(tenant uuid, type_slug text, item_slug text) RETURNS SETOF uuid LANGUAGE plpgsql STABLE
SET plan_cache_mode = force_generic_plan SET enable_seqscan = off SET enable_bitmapscan = off AS $$
BEGIN
    RETURN QUERY SELECT id FROM entities_entity WHERE tenant_id = tenant AND slug = item_slug
        AND type_id = (SELECT id FROM entities_entitytype WHERE tenant_id = tenant AND slug = type_slug);
END $$;
