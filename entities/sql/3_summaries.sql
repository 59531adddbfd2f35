-- What readers may know about rows that they cannot read.

CREATE FUNCTION latchkey.display_names(people uuid[]) RETURNS TABLE (id uuid, name text)
LANGUAGE plpgsql STABLE SECURITY DEFINER ROWS 10
SET search_path = pg_catalog, public, pg_temp SET plan_cache_mode = force_generic_plan AS $$
DECLARE
    tenant uuid := latchkey.claim('tenant_id');
    is_member boolean := EXISTS (SELECT FROM accounts_membership WHERE tenant_id = tenant AND user_id = latchkey.user_id());
BEGIN
    RETURN QUERY
    SELECT account.id, display_name::text FROM accounts_user account
    WHERE account.id = ANY (people) AND (
        is_member AND EXISTS (SELECT FROM accounts_membership WHERE tenant_id = tenant AND user_id = account.id OFFSET 0)
        OR account.id = (
            SELECT maker_id FROM entities_link link WHERE link.id = latchkey.claim('link_id') AND latchkey_private.is_live(link)
        )
    );
END $$;

CREATE FUNCTION latchkey.display_name(person uuid) RETURNS text LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN (SELECT name FROM latchkey.display_names(ARRAY[person]));
END $$;

CREATE FUNCTION latchkey.exposure(items uuid[])
RETURNS TABLE (item uuid, shares bigint, outsiders bigint, scoped_links bigint) LANGUAGE plpgsql STABLE SECURITY DEFINER
SET search_path = pg_catalog, public, pg_temp SET plan_cache_mode = force_generic_plan AS $$
BEGIN
    IF NOT latchkey.has('members.team.read') THEN
        RETURN; -- one client does not learn that there are others
    END IF;
    RETURN QUERY
    WITH guests AS MATERIALIZED (
        SELECT user_id FROM accounts_membership
        WHERE tenant_id = latchkey.claim('tenant_id') AND role_id = ANY (ARRAY(SELECT slug FROM accounts_role WHERE is_outsider))
    ), reviewers AS MATERIALIZED (
        SELECT user_id, workspace_id FROM accounts_workspacemembership
        WHERE user_id = ANY (ARRAY(SELECT user_id FROM guests)) AND latchkey.unexpired(expires_at)
    )
    SELECT entity.id,
        (SELECT count(*) FROM entities_usergrant WHERE content_object_id = entity.id AND latchkey.unexpired(expires_at))
        + (SELECT count(*) FROM entities_teamgrant WHERE content_object_id = entity.id AND latchkey.unexpired(expires_at))
        + invited.count,
        CASE
            WHEN invited.count + outside.count = 0 THEN 0
            WHEN latchkey_private.sharing_mode(entity.tenant_id, entity.workspace_id, entity.type_id) = 'off' THEN 0
            ELSE invited.count + outside.count
        END,
        (SELECT count(*) FROM entities_link link WHERE entity_id = entity.id AND NOT is_public AND latchkey_private.is_live(link))
        + (
            SELECT count(*) FROM entities_linkpin pin JOIN entities_link link ON link.id = pin.link_id
            WHERE pin.entity_id = entity.id AND CASE WHEN pin.link_id = link.id THEN
                latchkey_private.is_live(link) AND EXISTS (SELECT FROM latchkey_private.pinned_items(link, entity.id))
            END -- so that only this item's links are judged
        )
    FROM unnest(items) wanted, LATERAL (
        SELECT id, tenant_id, type_id, workspace_id, owner_id, visibility FROM latchkey_private.readable_items WHERE id = wanted OFFSET 0
    ) entity, LATERAL (
        SELECT count(*) FROM entities_pendingshare WHERE entity_id = entity.id AND latchkey.unexpired(expires_at)
    ) invited, LATERAL (
        SELECT count(DISTINCT reader) FROM (
            SELECT entity.owner_id
            UNION ALL SELECT user_id FROM latchkey_private.live_shares WHERE entity_id = entity.id
            UNION ALL SELECT user_id FROM reviewers WHERE workspace_id = entity.workspace_id AND entity.visibility IN ('tenant', 'public')
            OFFSET 0
        ) readers (reader)
        WHERE (reader IN (SELECT user_id FROM guests)) IS TRUE
    ) outside;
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
        RETURN;
    END IF;
    reach := latchkey_private.callers_reach('{owned, shared, team}', NULL, false, NULL);
    IF NOT reach.needs_policy THEN
        RETURN QUERY SELECT latchkey_private.types_in(reach);
        RETURN;
    END IF;
    FOREACH type IN ARRAY reach.types LOOP
        reach.types := ARRAY[type];
        RETURN QUERY SELECT type FROM latchkey_private.newest_readable(reach, NULL, 1);
    END LOOP;
END $$;
