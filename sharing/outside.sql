-- Where outside sharing needs approval, nothing new goes out and nothing that is out widens without it.

-- For the item's type and all that inherit from it. The item may be new, or on its way to that workspace.
CREATE FUNCTION latchkey.may_expose_at(item uuid, type uuid, workspace uuid, with_files boolean) RETURNS boolean
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
RETURN (
    SELECT bool_and(CASE latchkey_private.sharing_mode(latchkey.tenant_id(), workspace, exposed.id)
        WHEN 'allowed' THEN true
        WHEN 'approval' THEN EXISTS (
            SELECT FROM sharing_sharerequest WHERE entity_id = item AND user_id = latchkey.user_id() AND is_being_fulfilled
        )
        ELSE false
    END) FROM (SELECT type UNION SELECT id FROM latchkey.types_inside(item, with_files)) exposed (id)
);

CREATE FUNCTION latchkey.may_expose(item uuid, with_files boolean DEFAULT false) RETURNS boolean
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
RETURN EXISTS (
    SELECT FROM entities_entity
    WHERE id = item AND tenant_id = latchkey.tenant_id() AND latchkey.may_expose_at(item, type_id, workspace_id, with_files)
);

-- Placing is sharing.
CREATE FUNCTION latchkey_private.guard_placing_outside() RETURNS trigger
LANGUAGE plpgsql SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    IF row_security_active(TG_RELID) AND NEW.visibility <> 'private'
        AND (TG_OP = 'INSERT' OR OLD.held_back OR NOT OLD.inherits
            OR NEW.parent_id IS DISTINCT FROM OLD.parent_id AND NOT latchkey.is_refiling(NEW.id, NEW.parent_id))
        AND latchkey.reaches_outside(NEW.parent_id) AND NOT latchkey.may_expose_at(NEW.id, NEW.type_id, NEW.workspace_id, true) THEN
        RAISE insufficient_privilege USING MESSAGE = 'Outside sharing is off or needs approval.';
    END IF;
    RETURN NEW;
END $$;
CREATE TRIGGER guard_placing_outside BEFORE INSERT OR UPDATE OF parent_id, inherits, held_back ON entities_entity FOR EACH ROW
    WHEN (NEW.parent_id IS NOT NULL AND NEW.inherits AND NOT NEW.held_back) EXECUTE FUNCTION latchkey_private.guard_placing_outside();

CREATE FUNCTION latchkey.outlasts(new_end timestamptz, old_end timestamptz) RETURNS boolean LANGUAGE sql IMMUTABLE
RETURN coalesce(new_end, 'infinity') > coalesce(old_end, 'infinity');

CREATE FUNCTION latchkey_private.guard_way_out() RETURNS trigger
LANGUAGE plpgsql SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    item uuid;
    widens boolean := TG_OP = 'INSERT' OR latchkey.outlasts(NEW.expires_at, OLD.expires_at);
BEGIN
    IF NOT row_security_active(TG_RELID) THEN
        RETURN NEW;
    END IF;
    IF TG_TABLE_NAME IN ('entities_link', 'entities_pendingshare') THEN
        item := NEW.entity_id;
        widens := widens OR latchkey.rank_of_role(NEW.role) > latchkey.rank_of_role(OLD.role);
    ELSE
        item := NEW.content_object_id;
        widens := (widens OR latchkey.rank_of_permission(NEW.permission_id) > latchkey.rank_of_permission(OLD.permission_id))
            AND EXISTS (
                SELECT FROM accounts_membership JOIN accounts_role role ON role.slug = role_id
                WHERE tenant_id = NEW.tenant_id AND role.is_outsider AND user_id IN (
                    SELECT (to_jsonb(NEW) ->> 'user_id')::uuid
                    UNION SELECT user_id FROM accounts_teammember WHERE team_id = (to_jsonb(NEW) ->> 'group_id')::uuid
                )
            );
    END IF;
    IF TG_TABLE_NAME = 'entities_link' AND TG_OP = 'UPDATE' THEN
        widens := widens
            OR NEW.role = 'viewer' AND OLD.role <> 'viewer' -- which no longer needs sign-in
            OR NEW.allow_download > OLD.allow_download OR NEW.watermark < OLD.watermark
            OR NEW.include_files > OLD.include_files OR NEW.allow_upload > OLD.allow_upload OR NEW.upload_only < OLD.upload_only
            OR OLD.agreement NOT IN ('', NEW.agreement)
            OR NEW.passcode_hash = '' AND OLD.passcode_hash <> ''
            OR OLD.allowed_emails <> '{}' AND (NEW.allowed_emails = '{}' OR NOT NEW.allowed_emails <@ OLD.allowed_emails);
        IF widens AND latchkey.lists_guarded_items(NEW.id) THEN
            RAISE insufficient_privilege USING MESSAGE = 'Its list needs approval.';
        END IF;
        IF NEW.paused < OLD.paused AND NEW.maker_id <> latchkey.user_id() AND NOT latchkey.can(item, 'manage') THEN
            RAISE insufficient_privilege USING MESSAGE = 'Only its maker or an owner resumes a link.';
        END IF;
        IF NEW.maker_id <> OLD.maker_id AND NOT latchkey.can_become_maker(NEW.id) THEN
            RAISE insufficient_privilege USING MESSAGE = 'Its list holds items that they cannot read.';
        END IF;
        IF NEW.maker_id <> latchkey.user_id()
            AND (widens OR (NEW.maker_id, NEW.suspended_at, NEW.passcode_hash, NEW.token_digest)
                IS DISTINCT FROM (OLD.maker_id, OLD.suspended_at, OLD.passcode_hash, OLD.token_digest)) THEN
            RAISE insufficient_privilege USING MESSAGE = 'Whoever widens, revives or readdresses a link becomes its maker.';
        END IF;
    END IF;
    IF widens AND to_jsonb(NEW) ->> 'is_for_members' IS DISTINCT FROM 'true'
        AND NOT latchkey.may_expose(item, to_jsonb(NEW) ->> 'include_files' IS DISTINCT FROM 'false') THEN
        RAISE insufficient_privilege USING MESSAGE = 'Outside sharing is off or needs approval.';
    END IF;
    RETURN NEW;
END $$;
CREATE TRIGGER guard_way_out BEFORE INSERT OR UPDATE ON entities_link
    FOR EACH ROW EXECUTE FUNCTION latchkey_private.guard_way_out();
CREATE TRIGGER guard_way_out BEFORE INSERT OR UPDATE ON entities_pendingshare
    FOR EACH ROW EXECUTE FUNCTION latchkey_private.guard_way_out();
CREATE TRIGGER guard_way_out
    BEFORE INSERT OR UPDATE OF content_object_id, user_id, permission_id, expires_at ON entities_usergrant
    FOR EACH ROW EXECUTE FUNCTION latchkey_private.guard_way_out();
CREATE TRIGGER guard_way_out
    BEFORE INSERT OR UPDATE OF content_object_id, group_id, permission_id, expires_at ON entities_teamgrant
    FOR EACH ROW EXECUTE FUNCTION latchkey_private.guard_way_out();

-- An admin agreed to such a list on the link's terms, or would have to now. The caller may not see all of its pins.
CREATE FUNCTION latchkey.lists_guarded_items(wanted uuid) RETURNS boolean
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
RETURN EXISTS (
    SELECT FROM entities_link link JOIN entities_linkpin pin ON pin.link_id = link.id
    JOIN entities_entity item ON item.id = pin.entity_id
    WHERE link.id = wanted AND latchkey.can(link.entity_id, 'share')
      AND (pin.is_approved OR latchkey_private.sharing_mode(item.tenant_id, item.workspace_id, item.type_id) <> 'allowed')
);

-- A maker gets the address, and could read through it whatever comes back on its list when an owner takes it over again.
CREATE FUNCTION latchkey.can_become_maker(wanted uuid) RETURNS boolean
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
RETURN EXISTS (
    SELECT FROM entities_link link WHERE id = wanted AND (
        latchkey.can(entity_id, 'manage')
        OR latchkey.can(entity_id, 'share') AND NOT paused -- a maker could resume it
            AND NOT EXISTS (SELECT FROM entities_linkpin pin WHERE link_id = wanted AND NOT latchkey.can(pin.entity_id, 'read'))
    )
);
