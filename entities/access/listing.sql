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

-- The arguments can only narrow what the caller holds. `ways` has any of owned, shared, team and inherited.
CREATE FUNCTION latchkey_private.callers_reach(ways text[], type_slug text, records_only boolean, workspace uuid)
RETURNS latchkey_private.reach LANGUAGE plpgsql STABLE AS $$
DECLARE
    tenant uuid := latchkey.claim('tenant_id');
    is_link boolean := latchkey.claim('link_id') IS NOT NULL;
    person uuid := CASE WHEN NOT is_link THEN latchkey.user_id() END;
    held text[] := latchkey_private.permissions_of(person, tenant, NULL);
    reach latchkey_private.reach;
    whole_tenant boolean;
    workspaces uuid[];
BEGIN
    reach.needs_policy := is_link OR latchkey.may_be_shut_out();
    reach.types := ARRAY(
        SELECT id FROM entities_entitytype
        WHERE tenant_id = tenant AND slug = coalesce(type_slug, slug)
          AND NOT (records_only AND slug = ANY (latchkey.built_in_types()))
          AND NOT (reach.needs_policy AND NOT is_link AND latchkey.is_shut_out_of(NULL, id))
    );
    IF 'entities.own.read' = ANY (held) AND latchkey.within_limit('entities.own.read') THEN
        reach.owner := CASE WHEN 'owned' = ANY (ways) THEN person END;
        reach.grantee := CASE WHEN 'shared' = ANY (ways) THEN person END;
        reach.heir := CASE WHEN 'inherited' = ANY (ways) THEN person END;
    END IF;
    reach.is_outsider := 'members.team.read' <> ALL (held) AND latchkey_private.is_outsider(person, tenant);
    IF ways && '{team, inherited}' AND held <> '{}' AND latchkey.within_limit('entities.team.read') THEN
        IF 'entities.team.read' <> ALL (held) THEN
            workspaces := ARRAY(
                SELECT id FROM latchkey.workspaces_with('entities.team.read') id WHERE id = coalesce(workspace, id)
            );
        ELSIF workspace IS NOT NULL THEN
            workspaces := ARRAY[workspace];
        ELSE
            whole_tenant := true;
        END IF;
    END IF;
    IF 'team' = ANY (ways) THEN
        reach.whole_tenant := whole_tenant;
        reach.workspaces := workspaces;
    END IF;
    IF 'inherited' = ANY (ways) THEN
        reach.inherits_tenant := whole_tenant;
        reach.inherits_workspaces := workspaces;
    END IF;
    RETURN reach;
END $$;

-- One short index scan for each way and type. The settings keep it so whatever the statistics say: someone with
-- 50,000 shares gets the same plan as someone with 20.
CREATE FUNCTION latchkey_private.newest_in(reach latchkey_private.reach, after latchkey_private.list_key, most integer)
RETURNS SETOF latchkey_private.list_key LANGUAGE plpgsql STABLE
SET plan_cache_mode = force_generic_plan SET enable_seqscan = off SET enable_bitmapscan = off AS $$
DECLARE
    stretch latchkey_private.stretch := latchkey_private.stretch_after(after, most);
    by_role latchkey_private.list_key[];
BEGIN
    IF reach.whole_tenant OR reach.workspaces <> '{}' THEN
        by_role := ARRAY(
            SELECT key FROM latchkey_private.newest_by_role(reach, reach.types, stretch) key
            ORDER BY updated_at DESC, item DESC LIMIT most
        );
        -- If these fill the page, the other ways need not look further back.
        stretch.oldest := coalesce((by_role[coalesce(most, 0)]).updated_at, stretch.oldest);
    END IF;
    RETURN QUERY SELECT * FROM unnest(by_role) UNION SELECT * FROM latchkey_private.newest_held(reach, reach.types, stretch)
    ORDER BY 1 DESC, 2 DESC LIMIT most;
END $$;

-- The types of which that would find anything.
CREATE FUNCTION latchkey_private.types_in(reach latchkey_private.reach) RETURNS SETOF uuid LANGUAGE plpgsql STABLE
SET plan_cache_mode = force_generic_plan SET enable_seqscan = off SET enable_bitmapscan = off AS $$
DECLARE
    any_one latchkey_private.stretch := latchkey_private.stretch_after(NULL, 1);
BEGIN
    RETURN QUERY SELECT type FROM unnest(reach.types) type
    WHERE EXISTS (SELECT FROM latchkey_private.newest_held(reach, ARRAY[type], any_one) OFFSET 0)
       OR EXISTS (SELECT FROM latchkey_private.newest_by_role(reach, ARRAY[type], any_one) OFFSET 0);
END $$;

-- The indexes know neither links nor the settings that shut guests out. For those callers the policy judges each item.
CREATE FUNCTION latchkey_private.newest_readable(reach latchkey_private.reach, after latchkey_private.list_key, most integer)
RETURNS SETOF latchkey_private.list_key LANGUAGE plpgsql STABLE AS $$
BEGIN
    IF NOT reach.needs_policy THEN
        RETURN QUERY SELECT * FROM latchkey_private.newest_in(reach, after, most);
    ELSIF latchkey.claim('link_id') IS NOT NULL THEN
        RETURN QUERY SELECT updated_at, id FROM latchkey_private.readable_items
        WHERE id = ANY (ARRAY(SELECT latchkey.linked_items() UNION ALL SELECT item_id FROM latchkey.linked_contents))
          AND type_id = ANY (reach.types)
          AND (after.item IS NULL OR (updated_at, id) < (after.updated_at, after.item))
        ORDER BY 1 DESC, 2 DESC LIMIT most;
    ELSE
        RETURN QUERY SELECT found.updated_at, found.item FROM latchkey_private.newest_in(reach, after, NULL) WITH ORDINALITY found
        WHERE EXISTS (SELECT FROM latchkey_private.readable_items WHERE id = found.item OFFSET 0)
        ORDER BY ordinality LIMIT most;
    END IF;
END $$;

-- The caller's most recently changed items after a key in the list, newest first. A null `most` gives all.
CREATE FUNCTION latchkey.newest_items(
    ways text[], type_slug text, records_only boolean, workspace uuid, after_time timestamptz, after_item uuid, most integer
) RETURNS TABLE (updated_at timestamptz, item uuid)
LANGUAGE plpgsql STABLE SECURITY DEFINER ROWS 50 SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    RETURN QUERY SELECT * FROM latchkey_private.newest_readable(
        latchkey_private.callers_reach(ways, type_slug, records_only, workspace), (after_time, after_item), most
    );
END $$;

-- A guest or a link knows only the types of the items within its reach.
CREATE FUNCTION latchkey.types_in_reach() RETURNS SETOF uuid
LANGUAGE plpgsql STABLE SECURITY DEFINER ROWS 5 SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    reach record;
    type uuid;
BEGIN
    IF latchkey.claim('link_id') IS NOT NULL THEN
        RETURN QUERY SELECT DISTINCT type_id FROM entities_entity WHERE id = ANY (ARRAY(SELECT latchkey.linked_items()));
        RETURN QUERY SELECT inside FROM entities_link link JOIN entities_entity item ON item.id = link.entity_id, unnest(held_types) inside
        WHERE link.id = latchkey.claim('link_id') AND EXISTS (SELECT FROM latchkey.linked_contents WHERE item_type_id = inside OFFSET 0);
        RETURN;
    END IF;
    reach := latchkey_private.callers_reach('{owned, shared, team, inherited}', NULL, false, NULL);
    IF NOT reach.needs_policy THEN
        RETURN QUERY SELECT latchkey_private.types_in(reach);
        RETURN;
    END IF;
    FOREACH type IN ARRAY reach.types LOOP
        reach.types := ARRAY[type];
        RETURN QUERY SELECT type FROM latchkey_private.newest_readable(reach, NULL, 1);
    END LOOP;
END $$;
