CREATE VIEW by_owner AS
    SELECT id AS item_id, owner_id AS user_id, 'owner' AS kind, 'owner' AS role,
        id, NULL::uuid AS team_id, created_at, NULL::timestamptz AS expires_at, NULL::uuid AS through
    FROM entities_entity;

CREATE FUNCTION newest_by_owner(reach reach, types uuid[], stretch stretch) RETURNS SETOF list_key LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT found.* FROM unnest(types) type, LATERAL (
        SELECT updated_at, id FROM entities_entity
        WHERE owner_id = reach.owner AND type_id = type AND trashed_at IS NULL
          AND (updated_at, id) < (stretch.newest, stretch.last_id) AND updated_at >= stretch.oldest
        ORDER BY updated_at DESC, id DESC LIMIT stretch.most
    ) found;
END;
