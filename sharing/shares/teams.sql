-- Admins choose who is in a team, and so who reads what is shared with it. Each restricted item's log says so.
CREATE FUNCTION latchkey_private.log_team_gain() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    PERFORM latchkey_private.log(
        item.tenant_id, 'team.gained', item.id,
        jsonb_build_object('teamId', team.id, 'name', team.name, 'userId', account.id, 'userName', account.display_name),
        NULL, NULL
    )
    FROM entities_teamgrant share
    JOIN entities_entity item ON item.id = share.content_object_id AND item.visibility IN ('private', 'shared')
    JOIN accounts_team team ON team.id = share.group_id
    JOIN accounts_user account ON account.id = NEW.user_id
    WHERE share.group_id = NEW.team_id AND latchkey.unexpired(share.expires_at);
    RETURN NULL;
END $$;
CREATE TRIGGER log_team_gain AFTER INSERT ON accounts_teammember
    FOR EACH ROW EXECUTE FUNCTION latchkey_private.log_team_gain();

CREATE FUNCTION latchkey_private.log_team_shares_ending() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    PERFORM latchkey_private.log_share_ending(share) FROM latchkey_private.all_shares share WHERE team_id = OLD.id;
    RETURN OLD;
END $$;
CREATE TRIGGER log_shares_ending BEFORE DELETE ON accounts_team
    FOR EACH ROW EXECUTE FUNCTION latchkey_private.log_team_shares_ending();

-- Whom to tell when an admin joins a team: the owners of the restricted items shared with it.
CREATE FUNCTION latchkey.owners_sharing_with(team uuid) RETURNS text[]
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
RETURN ARRAY(
    SELECT DISTINCT account.email::text FROM entities_teamgrant share
    CROSS JOIN LATERAL (
        SELECT share.content_object_id UNION ALL SELECT item_id FROM entities_inheritance WHERE source_id = share.content_object_id
    ) reached (id)
    JOIN entities_entity item ON item.id = reached.id AND item.visibility IN ('private', 'shared')
    JOIN accounts_user account ON account.id = item.owner_id AND account.id <> latchkey.user_id()
    WHERE share.group_id = team AND share.tenant_id = latchkey.tenant_id() AND latchkey.has('teams.admin.manage')
      AND latchkey.unexpired(share.expires_at)
);
