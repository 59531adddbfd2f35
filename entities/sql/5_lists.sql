-- Lists. Definer functions find a page's ids by index; `latchkey.items` then reads the rows under row security.

-- Definer functions are not bound by row security. This view is made from the items' own read policies, so
-- they have no copy of the rule to fall out of step. Those policies must therefore come before this file.
DO $$ BEGIN
    EXECUTE (
        SELECT format(
            'CREATE VIEW latchkey_private.readable_items AS '
            'SELECT * FROM entities_entity WHERE (%s) AND (%s)',
            string_agg(qual, ' OR ') FILTER (WHERE permissive = 'PERMISSIVE'),
            coalesce(string_agg(qual, ' AND ') FILTER (WHERE permissive = 'RESTRICTIVE'), 'true')
        )
        FROM pg_policies WHERE schemaname = 'public' AND tablename = 'entities_entity' AND cmd IN ('SELECT', 'ALL')
    );
END $$;

-- Compared as a whole, this is the order of every list.
CREATE TYPE latchkey_private.place AS (updated_at timestamptz, item uuid);

-- Where to look. A way of access that is closed has a null, false or empty value.
CREATE TYPE latchkey_private.reach AS (
    types uuid[], owner uuid, grantee uuid, teams uuid[], whole_tenant boolean, workspaces uuid[], needs_policy boolean
);

-- The arguments can only narrow what the caller holds. `ways` has any of owned, shared and team.
CREATE FUNCTION latchkey_private.callers_reach(ways text[], type_slug text, records_only boolean, workspace uuid)
RETURNS latchkey_private.reach LANGUAGE plpgsql STABLE AS $$
DECLARE
    tenant uuid := latchkey.claim('tenant_id');
    is_link boolean := latchkey.claim('link_id') IS NOT NULL;
    person uuid := CASE WHEN NOT is_link THEN latchkey.user_id() END;
    held text[] := latchkey_private.permissions_of(person, tenant, NULL);
    reach latchkey_private.reach;
BEGIN
    reach.needs_policy := is_link OR latchkey.may_be_shut_out();
    reach.types := ARRAY(
        SELECT id FROM entities_entitytype
        WHERE tenant_id = tenant AND slug = coalesce(type_slug, slug)
          AND NOT (records_only AND slug IN ('document', 'view', 'conversation'))
          AND NOT (reach.needs_policy AND NOT is_link AND latchkey.is_shut_out_of(NULL, id))
    );
    IF 'entities.own.read' = ANY (held) AND latchkey.within_limit('entities.own.read') THEN
        reach.owner := CASE WHEN 'owned' = ANY (ways) THEN person END;
        IF 'shared' = ANY (ways) THEN
            reach.grantee := person;
            reach.teams := ARRAY(SELECT team_id FROM accounts_teammember WHERE user_id = person AND tenant_id = tenant);
        END IF;
    END IF;
    IF 'team' = ANY (ways) AND held <> '{}' AND latchkey.within_limit('entities.team.read') THEN
        IF 'entities.team.read' <> ALL (held) THEN
            reach.workspaces := ARRAY(
                SELECT id FROM latchkey.workspaces_with('entities.team.read') id WHERE id = coalesce(workspace, id)
            );
        ELSIF workspace IS NOT NULL THEN
            reach.workspaces := ARRAY[workspace];
        ELSE
            reach.whole_tenant := true;
        END IF;
    END IF;
    RETURN reach;
END $$;

-- One short index scan for each way and type. The settings keep it so whatever the statistics say: someone with
-- 50,000 shares gets the same plan as someone with 20.
CREATE FUNCTION latchkey_private.newest_in(reach latchkey_private.reach, after latchkey_private.place, most integer)
RETURNS SETOF latchkey_private.place LANGUAGE plpgsql STABLE
SET plan_cache_mode = force_generic_plan SET enable_seqscan = off SET enable_bitmapscan = off AS $$
DECLARE
    newest timestamptz := coalesce(after.updated_at, 'infinity');
    last_id uuid := coalesce(after.item, 'ffffffff-ffff-ffff-ffff-ffffffffffff');
    oldest timestamptz := '-infinity';
    by_role latchkey_private.place[];
BEGIN
    IF reach.whole_tenant OR reach.workspaces <> '{}' THEN
        by_role := ARRAY(
            SELECT (updated_at, id)::latchkey_private.place FROM unnest(reach.types) type, LATERAL (
                (
                    SELECT updated_at, id FROM entities_entity
                    WHERE reach.whole_tenant AND type_id = type AND visibility IN ('tenant', 'public') AND trashed_at IS NULL
                      AND (updated_at, id) < (newest, last_id)
                    ORDER BY updated_at DESC, id DESC LIMIT most
                )
                UNION ALL
                SELECT inside.* FROM unnest(reach.workspaces) workspace, LATERAL (
                    SELECT updated_at, id FROM entities_entity
                    WHERE workspace_id = workspace AND type_id = type AND visibility IN ('tenant', 'public') AND trashed_at IS NULL
                      AND (updated_at, id) < (newest, last_id)
                    ORDER BY updated_at DESC, id DESC LIMIT most
                ) inside
            ) found
            ORDER BY updated_at DESC, id DESC LIMIT most
        );
        -- If these fill the page, the other ways need not look further back.
        oldest := coalesce((by_role[coalesce(most, 0)]).updated_at, oldest);
    END IF;

    RETURN QUERY
    SELECT * FROM unnest(by_role)
    UNION
    SELECT found.* FROM unnest(reach.types) type, LATERAL (
        (
            SELECT updated_at, id FROM entities_entity
            WHERE owner_id = reach.owner AND type_id = type AND trashed_at IS NULL
              AND (updated_at, id) < (newest, last_id) AND updated_at >= oldest
            ORDER BY updated_at DESC, id DESC LIMIT most
        )
        UNION ALL
        (
            SELECT item_updated_at, content_object_id FROM entities_usergrant
            WHERE user_id = reach.grantee AND item_type_id = type AND latchkey.unexpired(expires_at)
              AND (item_updated_at, content_object_id) < (newest, last_id) AND item_updated_at >= oldest
            ORDER BY item_updated_at DESC, content_object_id DESC LIMIT most
        )
    ) found
    UNION
    SELECT found.* FROM (
        -- A team with nothing of the one type wanted would be read to its end.
        SELECT team FROM unnest(reach.teams) team WHERE cardinality(reach.types) > 1 OR EXISTS (
            SELECT FROM entities_teamgrant WHERE group_id = team AND item_type_id = reach.types[1] AND item_updated_at IS NOT NULL OFFSET 0
        ) OFFSET 0
    ) teams, LATERAL (
        SELECT item_updated_at, content_object_id FROM entities_teamgrant
        WHERE group_id = team AND (item_type_id = ANY (reach.types)) IS TRUE AND latchkey.unexpired(expires_at)
          AND (item_updated_at, content_object_id) < (newest, last_id) AND item_updated_at >= oldest
        ORDER BY item_updated_at DESC, content_object_id DESC LIMIT most
    ) found
    ORDER BY 1 DESC, 2 DESC LIMIT most;
END $$;

-- The types of which that would find anything.
CREATE FUNCTION latchkey_private.types_in(reach latchkey_private.reach) RETURNS SETOF uuid LANGUAGE plpgsql STABLE
SET plan_cache_mode = force_generic_plan SET enable_seqscan = off SET enable_bitmapscan = off AS $$
BEGIN
    RETURN QUERY
    SELECT type FROM unnest(reach.types) type WHERE EXISTS (
        SELECT FROM entities_usergrant
        WHERE user_id = reach.grantee AND item_type_id = type AND item_updated_at IS NOT NULL AND latchkey.unexpired(expires_at)
        UNION ALL
        SELECT FROM entities_entity
        WHERE workspace_id = ANY (reach.workspaces) AND type_id = type AND visibility IN ('tenant', 'public') AND trashed_at IS NULL
        UNION ALL
        SELECT FROM entities_entity WHERE owner_id = reach.owner AND type_id = type AND trashed_at IS NULL
        UNION ALL
        SELECT FROM entities_teamgrant
        WHERE group_id = ANY (reach.teams) AND item_type_id = type AND item_updated_at IS NOT NULL AND latchkey.unexpired(expires_at)
        OFFSET 0
    );
END $$;

-- The indexes know neither links nor the settings that shut guests out. For those callers the policy judges each item.
CREATE FUNCTION latchkey_private.newest_readable(reach latchkey_private.reach, after latchkey_private.place, most integer)
RETURNS SETOF latchkey_private.place LANGUAGE plpgsql STABLE AS $$
BEGIN
    IF NOT reach.needs_policy THEN
        RETURN QUERY SELECT * FROM latchkey_private.newest_in(reach, after, most);
    ELSIF latchkey.claim('link_id') IS NOT NULL THEN
        RETURN QUERY SELECT updated_at, id FROM latchkey_private.readable_items
        WHERE id = ANY (ARRAY(SELECT latchkey.linked_items())) AND type_id = ANY (reach.types)
          AND (after.item IS NULL OR (updated_at, id) < (after.updated_at, after.item))
        ORDER BY 1 DESC, 2 DESC LIMIT most;
    ELSE
        RETURN QUERY SELECT found.updated_at, found.item FROM latchkey_private.newest_in(reach, after, NULL) WITH ORDINALITY found
        WHERE EXISTS (SELECT FROM latchkey_private.readable_items WHERE id = found.item OFFSET 0)
        ORDER BY ordinality LIMIT most;
    END IF;
END $$;

-- The caller's most recently changed items after a place in the list, newest first. A null `most` gives all.
CREATE FUNCTION latchkey.newest_items(
    ways text[], type_slug text, records_only boolean, workspace uuid, after_time timestamptz, after_item uuid, most integer
) RETURNS TABLE (updated_at timestamptz, item uuid)
LANGUAGE plpgsql STABLE SECURITY DEFINER ROWS 50 SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    RETURN QUERY SELECT * FROM latchkey_private.newest_readable(
        latchkey_private.callers_reach(ways, type_slug, records_only, workspace), (after_time, after_item), most
    );
END $$;

-- Not a definer: row security binds it. It is a function because a function keeps its plan, even behind a pooler,
-- and planning the policies takes several times as long as running them.
CREATE FUNCTION latchkey.items(wanted uuid[], person uuid, moment timestamptz)
RETURNS TABLE (item entities_entity, type jsonb, owner_name text, shared_as integer) LANGUAGE plpgsql STABLE
SET plan_cache_mode = force_generic_plan SET enable_seqscan = off SET enable_bitmapscan = off AS $$
BEGIN
    RETURN QUERY
    WITH found AS MATERIALIZED (
        -- One at a time, so that the policy probes for each item's shares and does not fetch all of the caller's.
        SELECT one.*, place FROM unnest(wanted) WITH ORDINALITY asked (each_id, place), LATERAL (
            SELECT entity, id, type_id, owner_id FROM entities_entity entity WHERE id = each_id OFFSET 0
        ) one
    ), types AS MATERIALIZED (
        SELECT id, to_jsonb(whole) AS whole FROM entities_entitytype whole WHERE id = ANY (ARRAY(SELECT DISTINCT type_id FROM found))
    ), owners AS MATERIALIZED (
        SELECT * FROM latchkey.display_names(ARRAY(SELECT DISTINCT owner_id FROM found))
    ), teams AS MATERIALIZED (
        SELECT team_id FROM accounts_teammember WHERE user_id = person
    )
    SELECT found.entity, types.whole, owners.name, (
        SELECT max(latchkey.rank_of_permission(permission_id)) FROM (
            SELECT permission_id, expires_at FROM entities_usergrant WHERE content_object_id = found.id AND user_id = person
            UNION ALL
            SELECT permission_id, expires_at FROM entities_teamgrant
            -- IS TRUE makes this one probe for the item, and not one for each team.
            WHERE content_object_id = found.id AND (group_id = ANY (ARRAY(SELECT team_id FROM teams))) IS TRUE
        ) shares WHERE expires_at IS NULL OR moment < expires_at
    )
    FROM found JOIN types ON types.id = found.type_id LEFT JOIN owners ON owners.id = found.owner_id ORDER BY place;
END $$;
