-- The access rule, as `rule.py` states it for the application. Installed for the past too, so its names have no schema.

CREATE FUNCTION allows(wanted uuid, action text, person uuid, is_caller boolean DEFAULT false) RETURNS boolean
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
DECLARE
    target record;
    rule record;
    permissions text[];
BEGIN
    SELECT tenant_id, type_id, workspace_id, visibility, editors_can_share, parent_id INTO target
    FROM entities_entity WHERE id = wanted AND trashed_at IS NULL;
    IF NOT FOUND THEN
        RETURN false;
    END IF;

    SELECT * INTO rule FROM (VALUES
        ('read',    1, 'entities.own.read',    'entities.team.read'),
        ('export',  1, 'entities.own.read',    'entities.team.export'),
        ('comment', 2, 'comments.own.create',  'comments.team.create'),
        ('respond', 2, 'responses.own.create', 'responses.team.create'),
        ('update',  3, 'entities.own.update',  'entities.team.update'),
        ('delete',  4, 'entities.own.delete',  'entities.team.delete'),
        ('share',   CASE WHEN target.editors_can_share THEN 3 ELSE 4 END, 'entities.own.share', NULL),
        ('manage',  4, 'entities.own.share',   NULL)
    ) AS rules (name, rank, own, team) WHERE name = action;
    IF NOT FOUND THEN
        RETURN false;
    END IF;

    IF is_outsider(person, target.tenant_id) AND sharing_mode(target.tenant_id, target.workspace_id, target.type_id) = 'off' THEN
        RETURN false;
    END IF;

    permissions := permissions_of(person, target.tenant_id, target.workspace_id);
    IF is_caller THEN
        permissions := ARRAY(SELECT permission FROM unnest(permissions) permission WHERE within_limit(permission));
    END IF;
    IF rule.team = ANY (permissions) AND (
        is_team_visible(target.visibility::text) OR target.parent_id IS NOT NULL AND rule.rank < 4 AND inherits_team(wanted, person)
    ) THEN
        RETURN true;
    END IF;
    RETURN rule.own = ANY (permissions) AND (
        EXISTS (
            SELECT FROM (SELECT * FROM by_owner UNION ALL SELECT * FROM granted_directly) held
            WHERE item_id = wanted AND user_id = person AND rank_of_role(role) >= rule.rank
        ) OR target.parent_id IS NOT NULL AND (inherited_rank(wanted, person) >= rule.rank) IS TRUE
    );
END $$;

-- The role that someone's abilities add up to, whichever way they came.
CREATE FUNCTION role_shown(item uuid, person uuid) RETURNS text LANGUAGE sql STABLE
RETURN CASE
    WHEN allows(item, 'manage', person) THEN 'owner'
    WHEN allows(item, 'update', person) THEN 'editor'
    WHEN allows(item, 'comment', person) THEN 'commenter'
    ELSE 'viewer'
END;
