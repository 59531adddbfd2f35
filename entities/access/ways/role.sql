-- A role in the organisation, or in an item's workspace, reaches the item while it is team-visible.

CREATE FUNCTION is_team_visible(visibility text) RETURNS boolean LANGUAGE sql IMMUTABLE
RETURN visibility IN ('tenant', 'public');

CREATE VIEW by_tenant_role AS
    SELECT item.id AS item_id, user_id, 'tenant_role' AS kind, role_id::text AS role,
        member.id, NULL::uuid AS team_id, member.created_at, NULL::timestamptz AS expires_at, NULL::uuid AS through
    FROM entities_entity item JOIN accounts_membership member ON member.tenant_id = item.tenant_id
    WHERE is_team_visible(visibility::text) AND 'entities.team.read' = ANY (permissions_of(user_id, member.tenant_id, NULL::uuid));

CREATE VIEW by_workspace_role AS
    SELECT item.id AS item_id, user_id, 'workspace_role' AS kind, role_id::text AS role,
        place.id, NULL::uuid AS team_id, place.created_at, expires_at, NULL::uuid AS through
    FROM entities_entity item JOIN accounts_workspacemembership place ON place.workspace_id = item.workspace_id
    WHERE is_team_visible(visibility::text) AND unexpired(expires_at);

CREATE FUNCTION newest_by_role(reach reach, types uuid[], stretch stretch) RETURNS SETOF list_key LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT found.* FROM unnest(types) type, LATERAL (
        (
            SELECT updated_at, id FROM entities_entity
            WHERE reach.whole_tenant AND type_id = type AND is_team_visible(visibility::text) AND trashed_at IS NULL
              AND (updated_at, id) < (stretch.newest, stretch.last_id)
            ORDER BY updated_at DESC, id DESC LIMIT stretch.most
        )
        UNION ALL
        SELECT inside.* FROM unnest(reach.workspaces) workspace, LATERAL (
            SELECT updated_at, id FROM entities_entity
            WHERE workspace_id = workspace AND type_id = type AND is_team_visible(visibility::text) AND trashed_at IS NULL
              AND (updated_at, id) < (stretch.newest, stretch.last_id)
            ORDER BY updated_at DESC, id DESC LIMIT stretch.most
        ) inside
    ) found;
END;
