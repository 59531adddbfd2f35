CREATE VIEW by_team AS
    SELECT content_object_id AS item_id, member.user_id, 'team' AS kind, latchkey.role_of_codename(codename) AS role,
        share.id, group_id AS team_id, share.created_at, expires_at, NULL::uuid AS through
    FROM entities_teamgrant share JOIN accounts_teammember member ON member.team_id = group_id
    LEFT JOIN public.auth_permission permission ON permission.id = permission_id
    WHERE unexpired(expires_at);

CREATE FUNCTION newest_by_team(reach reach, types uuid[], stretch stretch) RETURNS SETOF list_key LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT found.* FROM (
        -- A team with nothing of the one type wanted would be read to its end.
        SELECT team_id FROM accounts_teammember WHERE user_id = reach.grantee AND tenant_id = claim('tenant_id') AND (
            cardinality(types) > 1 OR EXISTS (
                SELECT FROM entities_teamgrant WHERE group_id = team_id AND item_type_id = types[1] AND item_updated_at IS NOT NULL OFFSET 0
            )
        ) OFFSET 0
    ) teams, LATERAL (
        SELECT item_updated_at, content_object_id FROM entities_teamgrant
        WHERE group_id = team_id AND (item_type_id = ANY (types)) IS TRUE AND unexpired(expires_at)
          AND (item_updated_at, content_object_id) < (stretch.newest, stretch.last_id) AND item_updated_at >= stretch.oldest
        ORDER BY item_updated_at DESC, content_object_id DESC LIMIT stretch.most
    ) found;
END;
