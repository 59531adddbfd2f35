-- 1 viewer, 2 commenter, 3 editor, 4 owner.
CREATE FUNCTION latchkey.rank_of_role(role text) RETURNS integer LANGUAGE sql IMMUTABLE
RETURN array_position(ARRAY['viewer', 'commenter', 'editor', 'owner'], role);

CREATE FUNCTION latchkey.role_of_codename(codename text) RETURNS text LANGUAGE sql IMMUTABLE
RETURN CASE codename
    WHEN 'view_entity' THEN 'viewer' WHEN 'comment_entity' THEN 'commenter' WHEN 'change_entity' THEN 'editor' WHEN 'own_entity' THEN 'owner'
END;

CREATE FUNCTION latchkey.role_of_permission(permission integer) RETURNS text
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    RETURN (SELECT latchkey.role_of_codename(codename) FROM auth_permission WHERE id = permission);
END $$;

CREATE FUNCTION latchkey.rank_of_permission(permission integer) RETURNS integer LANGUAGE sql STABLE
RETURN latchkey.rank_of_role(latchkey.role_of_permission(permission));
