CREATE VIEW by_share AS
    SELECT content_object_id AS item_id, user_id, 'share' AS kind, latchkey.role_of_codename(codename) AS role,
        share.id, NULL::uuid AS team_id, created_at, expires_at, NULL::uuid AS through
    FROM entities_usergrant share LEFT JOIN public.auth_permission permission ON permission.id = permission_id
    WHERE unexpired(expires_at);

CREATE FUNCTION newest_by_share(reach reach, types uuid[], stretch stretch) RETURNS SETOF list_key LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT found.* FROM unnest(types) type, LATERAL (
        SELECT item_updated_at, content_object_id FROM entities_usergrant
        WHERE user_id = reach.grantee AND item_type_id = type AND unexpired(expires_at)
          AND (item_updated_at, content_object_id) < (stretch.newest, stretch.last_id) AND item_updated_at >= stretch.oldest
        ORDER BY item_updated_at DESC, content_object_id DESC LIMIT stretch.most
    ) found;
END;
