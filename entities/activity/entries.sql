-- For definer functions, which change items that their caller may not be able to read, and log that too.

-- With the same types in each part, PostgreSQL leaves out the columns and joins that a query does not use.
CREATE VIEW latchkey_private.all_shares AS
    SELECT share.id, share.tenant_id, content_object_id AS entity_id, user_id, NULL::uuid AS team_id,
        account.display_name::text AS name, account.email::text, latchkey.role_of_permission(permission_id) AS role, expires_at,
        share.created_at
    FROM entities_usergrant share LEFT JOIN accounts_user account ON account.id = user_id
    UNION ALL
    SELECT share.id, share.tenant_id, content_object_id, NULL, group_id,
        team.name::text, NULL, latchkey.role_of_permission(permission_id), expires_at, share.created_at
    FROM entities_teamgrant share LEFT JOIN accounts_team team ON team.id = group_id
    UNION ALL
    SELECT id, tenant_id, entity_id, NULL, NULL, email::text, email::text, role::text, expires_at, created_at FROM entities_pendingshare;

CREATE FUNCTION latchkey_private.grantee_of(share latchkey_private.all_shares) RETURNS jsonb LANGUAGE sql IMMUTABLE
RETURN jsonb_build_object('name', share.name) || CASE
    WHEN share.team_id IS NULL THEN jsonb_build_object('userId', share.user_id, 'email', share.email)
    ELSE jsonb_build_object('teamId', share.team_id)
END;

CREATE FUNCTION latchkey_private.ending_of(share latchkey_private.all_shares) RETURNS latchkey_private.log_entry LANGUAGE sql STABLE
RETURN (
    share.tenant_id, 'share.removed', share.entity_id, latchkey_private.grantee_of(share),
    jsonb_build_object('role', share.role, 'expiresAt', share.expires_at), NULL
)::latchkey_private.log_entry;

CREATE FUNCTION latchkey_private.log_share_ending(share latchkey_private.all_shares) RETURNS void LANGUAGE sql
RETURN latchkey_private.log_all(ARRAY[latchkey_private.ending_of(share)]);

CREATE FUNCTION latchkey_private.log_for_link(link entities_link, action text, before jsonb, after jsonb) RETURNS void
LANGUAGE sql
RETURN latchkey_private.log(
    link.tenant_id, action, link.entity_id, jsonb_build_object('linkId', link.id, 'isPublic', link.is_public), before, after
);

CREATE FUNCTION latchkey_private.change_visibility(item entities_entity, level text) RETURNS void LANGUAGE sql
BEGIN ATOMIC
    UPDATE entities_entity SET visibility = level WHERE id = (item).id;
    SELECT latchkey_private.log(
        (item).tenant_id, 'visibility.changed', (item).id, '{}',
        jsonb_build_object('visibility', (item).visibility), jsonb_build_object('visibility', level)
    );
END;
