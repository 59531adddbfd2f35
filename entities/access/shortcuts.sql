-- For totals, orders and filters that would otherwise put the rule to every item. `shortcuts.py` checks what they find.

-- The caller's items in groups that the rule cannot tell apart, each with one of its items.
CREATE FUNCTION latchkey.counts_alike(type_slug text, records_only boolean) RETURNS TABLE (sample uuid, items bigint)
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
SET plan_cache_mode = force_custom_plan SET enable_seqscan = off SET enable_bitmapscan = off SET work_mem = '32MB' AS $$
DECLARE
    reach latchkey_private.reach := latchkey_private.callers_reach('{owned, shared, team, inherited}', type_slug, records_only, NULL);
    whole boolean := reach.whole_tenant IS TRUE;
    workspaces uuid[] := coalesce(reach.workspaces, '{}');
BEGIN
    RETURN QUERY
    WITH by_role AS NOT MATERIALIZED (
        SELECT id, workspace_id, type_id, updated_at FROM entities_entity
        WHERE type_id = ANY (reach.types) AND latchkey_private.is_team_visible(visibility) AND trashed_at IS NULL
          AND (whole OR workspace_id = ANY (workspaces))
    )
    SELECT * FROM (
        SELECT CASE WHEN place.workspace_id IS NULL
            THEN (SELECT id FROM by_role WHERE type_id = place.type_id AND workspace_id IS NULL ORDER BY workspace_id, updated_at DESC LIMIT 1)
            ELSE (SELECT id FROM by_role WHERE type_id = place.type_id AND workspace_id = place.workspace_id ORDER BY updated_at DESC LIMIT 1)
        END, count
        FROM (SELECT workspace_id, type_id, count(*) FROM by_role GROUP BY 1, 2) place
        UNION ALL
        SELECT (array_agg(id))[1], count(*) FROM entities_entity
        WHERE id = ANY (ARRAY(SELECT item FROM latchkey_private.newest_held(reach, reach.types, latchkey_private.stretch_after(NULL, NULL))))
          AND trashed_at IS NULL
          AND NOT (latchkey_private.is_team_visible(visibility) AND (whole OR workspace_id = ANY (workspaces)) IS TRUE)
        GROUP BY workspace_id, type_id, visibility, team_audience, owner_id = reach.owner
        OFFSET 0
    ) alike (one, count) WHERE EXISTS (SELECT FROM latchkey_private.readable_items WHERE id = one OFFSET 0);
END $$;

-- All within reach, or null if that is too much to list. It spares someone who can read little a look at everything else.
CREATE FUNCTION latchkey_private.few_within(reach latchkey_private.reach) RETURNS uuid[] LANGUAGE plpgsql STABLE AS $$
DECLARE
    too_many constant integer := 25000;
    ids uuid[] := CASE WHEN reach.whole_tenant IS NOT TRUE THEN ARRAY(SELECT item FROM latchkey_private.newest_in(reach, NULL, too_many)) END;
BEGIN
    RETURN CASE WHEN cardinality(ids) < too_many THEN ids END;
END $$;

-- The start of the caller's list in another order. It stops short at items without a value, or after a long walk.
CREATE FUNCTION latchkey.first_items(
    ways text[], type_slug text, records_only boolean, workspace uuid, sort text, is_descending boolean, most integer
) RETURNS SETOF uuid LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    reach latchkey_private.reach := latchkey_private.callers_reach(ways, type_slug, records_only, workspace);
    field text := CASE WHEN starts_with(sort, 'fields.') THEN substr(sort, 8) END;
    key text := CASE sort
        WHEN 'score' THEN 'score' WHEN 'title' THEN 'lower(title)' WHEN 'updatedAt' THEN 'updated_at' WHEN 'createdAt' THEN 'created_at'
    END;
    walk text := CASE WHEN key IS NULL THEN 'SELECT latchkey_private.first_by_field($2, $3, $4, $5, $6)' ELSE format(
        'SELECT id FROM entities_entity WHERE tenant_id = $1 AND type_id = ANY ($2) AND %1$s IS NOT NULL
        ORDER BY %1$s %2$s, updated_at DESC, id DESC LIMIT $6', key, CASE WHEN is_descending THEN 'DESC' END
    ) END;
BEGIN
    RETURN QUERY EXECUTE format(
        'SELECT candidate FROM (%s OFFSET 0) walk (candidate) WHERE CASE WHEN $3 IS NULL OR candidate IN (SELECT unnest($3))
            THEN EXISTS (SELECT FROM latchkey_private.readable_items WHERE id = candidate OFFSET 0)
        END LIMIT $7', walk
    ) USING latchkey.tenant_id(), reach.types, latchkey_private.few_within(reach), field, is_descending, most + 5000, most;
END $$;

-- Those that the caller can read, or null if the search for them was cut short.
CREATE FUNCTION latchkey_private.readable_unless_cut(found_ids uuid[], cut_at integer) RETURNS uuid[] LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN CASE WHEN cardinality(found_ids) < cut_at THEN ARRAY(
        SELECT each_id FROM unnest(found_ids) each_id WHERE EXISTS (SELECT FROM latchkey_private.readable_items WHERE id = each_id OFFSET 0)
    ) END;
END $$;

-- Every item of the caller's that may have these values, or null if they are too common for that to help.
CREATE FUNCTION latchkey.items_with(field_values jsonb) RETURNS uuid[] LANGUAGE plpgsql STABLE SECURITY DEFINER
SET search_path = pg_catalog, public, pg_temp SET enable_seqscan = off AS $$
DECLARE
    too_many constant integer := 5000;
    marks integer[] := latchkey_field_marks(field_values);
    tenant uuid := latchkey.claim('tenant_id');
BEGIN
    RETURN latchkey_private.readable_unless_cut(ARRAY(
        SELECT id FROM entities_entity WHERE latchkey_field_marks(fields) @> marks AND (tenant_id = tenant) IS TRUE LIMIT too_many
    ), too_many);
END $$;

-- The same, for part of one field's text.
CREATE FUNCTION latchkey.items_containing(ways text[], type_slug text, records_only boolean, workspace uuid, key text, part text)
RETURNS uuid[] LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    too_many constant integer := 5000;
    reach latchkey_private.reach := latchkey_private.callers_reach(ways, type_slug, records_only, workspace);
BEGIN
    RETURN latchkey_private.readable_unless_cut(
        ARRAY(SELECT latchkey_private.containing(reach.types, workspace, latchkey_private.few_within(reach), key, part, too_many)), too_many
    );
END $$;
