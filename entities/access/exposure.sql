-- For badges: what readers may know about rows that they cannot read.
CREATE FUNCTION latchkey.exposure(items uuid[])
RETURNS TABLE (item uuid, shares bigint, outsiders bigint, scoped_links bigint) LANGUAGE plpgsql STABLE SECURITY DEFINER
SET search_path = pg_catalog, public, pg_temp SET plan_cache_mode = force_generic_plan AS $$
DECLARE
    tenant uuid := latchkey.claim('tenant_id');
    guests uuid[];
    reviewers uuid[];
BEGIN
    IF NOT latchkey.has('members.team.read') THEN
        RETURN; -- one client does not learn that there are others
    END IF;
    guests := ARRAY(
        SELECT user_id FROM accounts_membership WHERE tenant_id = tenant AND role_id = ANY (ARRAY(SELECT slug FROM accounts_role WHERE is_outsider))
    );
    reviewers := ARRAY(SELECT DISTINCT user_id FROM accounts_workspacemembership WHERE tenant_id = tenant AND user_id = ANY (guests));
    RETURN QUERY
    SELECT entity.id, shared.count,
        CASE
            WHEN shared.invited + outside.count = 0 THEN 0
            WHEN latchkey_private.sharing_mode(entity.tenant_id, entity.workspace_id, entity.type_id) = 'off' THEN 0
            ELSE shared.invited + outside.count
        END,
        (SELECT count(*) FROM latchkey_private.by_link(entity.id) WHERE NOT (is_public AND entity_id = entity.id))
    FROM unnest(items) wanted, LATERAL (
        SELECT id, tenant_id, type_id, workspace_id FROM latchkey_private.readable_items WHERE id = wanted OFFSET 0
    ) entity, LATERAL (
        SELECT count(*), count(*) FILTER (WHERE user_id IS NULL AND team_id IS NULL) AS invited
        FROM (
            SELECT entity.id, false UNION ALL SELECT source_id, is_held_back FROM entities_inheritance WHERE item_id = entity.id
        ) source (id, is_held_back), LATERAL (
            SELECT user_id, team_id FROM latchkey_private.all_shares WHERE entity_id = source.id AND latchkey.unexpired(expires_at) OFFSET 0
        ) share
        WHERE NOT is_held_back OR team_id IS NOT NULL OR user_id <> ALL (guests) AND user_id IS NOT NULL
    ) shared, LATERAL (
        SELECT count(DISTINCT user_id) FROM (
            -- Asking for the reviewers by name spares it reading each workspace's other members.
            SELECT user_id FROM latchkey_private.named WHERE item_id = entity.id AND (kind <> 'workspace_role' OR user_id = ANY (reviewers)) OFFSET 0
        ) readers WHERE (user_id IN (SELECT unnest(guests))) IS TRUE
    ) outside;
END $$;
