-- Who can read an item, and why. Installed for the past too, so its names have no schema.

CREATE FUNCTION readers_of(wanted uuid, skip integer, most integer) RETURNS SETOF jsonb
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
BEGIN
    RETURN QUERY
    SELECT jsonb_build_object(
        'userId', person.id, 'name', person.display_name, 'email', person.email,
        'isOutsider', is_outsider(person.id, person.tenant_id), 'role', role_shown(wanted, person.id),
        'reasons', (
            SELECT jsonb_agg(jsonb_strip_nulls(jsonb_build_object(
                'kind', kind, 'inheritedFrom', through, 'role', role, 'teamId', team_id, 'expiresAt', expires_at,
                'name', (SELECT name FROM accounts_team WHERE tenant_id = person.tenant_id AND id = team_id)
            )))
            FROM grounds WHERE item_id = wanted AND user_id = person.id
        )
    )
    FROM (
        -- Sorted first, so that the rule is asked only until the page is full.
        SELECT * FROM (
            SELECT account.id, account.display_name, account.email, membership.tenant_id
            FROM accounts_membership membership JOIN accounts_user account ON account.id = membership.user_id
            WHERE membership.tenant_id = (SELECT tenant_id FROM entities_entity WHERE id = wanted)
            ORDER BY account.display_name, account.id OFFSET 0
        ) candidate
        WHERE allows(wanted, 'read', candidate.id) OFFSET skip LIMIT most
    ) person;
END $$;

CREATE FUNCTION links_to(wanted uuid) RETURNS SETOF jsonb LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
BEGIN
    RETURN QUERY
    SELECT jsonb_build_object(
        'id', link.id, 'isPublic', link.is_public, 'isPinned', is_pinned, 'isForMembers', link.is_for_members,
        'inheritedFrom', CASE WHEN NOT is_pinned THEN nullif(link.entity_id, wanted) END,
        'role', CASE WHEN is_pinned THEN 'viewer' ELSE link.role END,
        'expiresAt', link.expires_at, 'hasPassword', link.passcode_hash <> '',
        'makerName', (SELECT display_name FROM accounts_user WHERE id = link.maker_id)
    )
    FROM by_link(wanted) link, LATERAL (
        SELECT link.entity_id <> wanted AND NOT EXISTS (SELECT FROM entities_inheritance WHERE item_id = wanted AND source_id = link.entity_id)
    ) reach (is_pinned) ORDER BY link.created_at, link.id;
END $$;
