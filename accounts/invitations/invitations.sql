-- A share with an address invites it. This app knows no shares, so the one that does replaces these three.
CREATE FUNCTION latchkey.caller_shared_with(tenant uuid, address text) RETURNS boolean LANGUAGE sql STABLE RETURN false;
CREATE FUNCTION latchkey_private.share_waits_for(tenant uuid, address text) RETURNS boolean LANGUAGE sql STABLE RETURN false;
CREATE FUNCTION latchkey_private.form_waiting_for(tenant uuid, address text, wanted uuid) RETURNS TABLE (name text, description text)
LANGUAGE sql STABLE BEGIN ATOMIC SELECT '', '' WHERE false; END;

CREATE FUNCTION latchkey.is_unclaimed(tenant uuid) RETURNS boolean
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
RETURN latchkey.is_operator() AND NOT EXISTS (SELECT FROM accounts_membership WHERE tenant_id = tenant);

GRANT SELECT, INSERT, UPDATE (token_digest, expires_at, invited_by_id, withdrawn_at) ON accounts_invitation TO :web;
CREATE POLICY read ON accounts_invitation FOR SELECT
    USING (tenant_id = (SELECT latchkey.tenant_id() WHERE latchkey.has('members.admin.manage')));
CREATE POLICY add ON accounts_invitation FOR INSERT WITH CHECK (
    tenant_id = (SELECT latchkey.tenant_id()) AND origin = 'admin'
    AND invited_by_id = (SELECT latchkey.user_id()) AND latchkey.can_assign(role_id)
);
CREATE POLICY change ON accounts_invitation FOR UPDATE
    USING (tenant_id = (SELECT latchkey.tenant_id()) AND withdrawn_at IS NULL AND latchkey.can_assign(role_id))
    WITH CHECK (withdrawn_at IS NOT NULL OR invited_by_id = (SELECT latchkey.user_id()));

-- A superuser invites the first owner, and only while nobody has joined: it is no way into a running tenant.
CREATE POLICY found ON accounts_invitation
    USING (origin = 'operator' AND (SELECT latchkey.is_operator()) AND latchkey.is_unclaimed(tenant_id));

CREATE POLICY invite_for_share ON accounts_invitation FOR INSERT WITH CHECK (
    origin = 'share' AND role_id = 'guest' AND workspace_id IS NULL AND invited_by_id = (SELECT latchkey.user_id())
    AND latchkey.caller_shared_with(tenant_id, email)
);

-- An invitation holds only while whoever sent it could send it again.
CREATE FUNCTION latchkey_private.is_open(invitation accounts_invitation) RETURNS boolean
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    RETURN invitation.accepted_at IS NULL AND invitation.withdrawn_at IS NULL
        AND latchkey.unexpired(invitation.expires_at)
        AND CASE invitation.origin
            WHEN 'admin' THEN latchkey_private.permission_to_assign(invitation.role_id)
                = ANY (latchkey_private.permissions_of(invitation.invited_by_id, invitation.tenant_id, NULL))
            WHEN 'operator' THEN NOT EXISTS (SELECT FROM accounts_membership WHERE tenant_id = invitation.tenant_id)
            WHEN 'sign_up' THEN (SELECT takes_sign_ups FROM accounts_tenant WHERE id = invitation.tenant_id)
            WHEN 'share' THEN latchkey_private.share_waits_for(invitation.tenant_id, invitation.email)
        END;
END $$;

-- Someone who is in the tenant already keeps their role, unless they are a guest.
-- Whoever was an ordinary guest before they were invited to a view is not confined to it.
CREATE FUNCTION latchkey_private.take_up(invitation accounts_invitation, person uuid) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    held text;
BEGIN
    PERFORM set_config('latchkey.user_id', person::text, true);
    UPDATE accounts_invitation SET accepted_at = latchkey.clock() WHERE id = invitation.id;
    INSERT INTO accounts_membership AS membership (id, created_at, tenant_id, user_id, role_id, confined_to)
    VALUES (gen_random_uuid(), clock_timestamp(), invitation.tenant_id, person, invitation.role_id, invitation.view_id)
    ON CONFLICT (tenant_id, user_id) DO UPDATE
        SET role_id = CASE WHEN membership.role_id = 'guest' THEN excluded.role_id ELSE membership.role_id END,
            confined_to = CASE WHEN membership.role_id = 'guest' AND excluded.role_id = 'guest'
                AND (membership.confined_to IS NOT NULL OR membership.created_at > invitation.created_at)
                THEN coalesce(excluded.confined_to, membership.confined_to) END
    RETURNING role_id INTO held;
    IF invitation.workspace_id IS NOT NULL THEN
        INSERT INTO accounts_workspacemembership
            (id, created_at, tenant_id, workspace_id, user_id, role_id, expires_at, allow_download, watermark)
        VALUES (
            gen_random_uuid(), now(), invitation.tenant_id, invitation.workspace_id, person,
            CASE WHEN invitation.role_id = 'guest' THEN 'viewer' ELSE invitation.role_id END,
            invitation.workspace_expires_at, invitation.allow_download, invitation.watermark
        )
        ON CONFLICT (workspace_id, user_id) DO UPDATE
            SET role_id = excluded.role_id, expires_at = excluded.expires_at, allow_download = excluded.allow_download,
                watermark = excluded.watermark OR accounts_workspacemembership.watermark;
    END IF;
    PERFORM latchkey_private.log(
        invitation.tenant_id, 'member.joined', NULL,
        jsonb_build_object('id', person, 'name', invitation.email, 'invitationId', invitation.id),
        NULL, jsonb_build_object('role', held, 'workspaceId', invitation.workspace_id)
    );
END $$;

-- Or someone who was removed or demoted could undo it with an invitation that they had kept.
CREATE FUNCTION latchkey_private.withdraw_invitations() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    IF TG_OP = 'DELETE'
        OR (SELECT rank FROM accounts_role WHERE slug = NEW.role_id) < (SELECT rank FROM accounts_role WHERE slug = OLD.role_id) THEN
        UPDATE accounts_invitation SET withdrawn_at = latchkey.clock()
        WHERE tenant_id = OLD.tenant_id AND accepted_at IS NULL AND withdrawn_at IS NULL
          AND email = (SELECT email FROM accounts_user WHERE id = OLD.user_id);
    END IF;
    RETURN NULL;
END $$;
CREATE TRIGGER withdraw_invitations AFTER UPDATE OR DELETE ON accounts_membership
    FOR EACH ROW EXECUTE FUNCTION latchkey_private.withdraw_invitations();

-- Likewise for a place: what an admin has set since stands over an older invitation.
CREATE FUNCTION latchkey_private.withdraw_place_invitations() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    UPDATE accounts_invitation SET withdrawn_at = latchkey.clock()
    WHERE workspace_id = coalesce(NEW.workspace_id, OLD.workspace_id) AND accepted_at IS NULL AND withdrawn_at IS NULL
      AND email = (SELECT email FROM accounts_user WHERE id = coalesce(NEW.user_id, OLD.user_id));
    RETURN NULL;
END $$;
CREATE TRIGGER withdraw_invitations AFTER INSERT OR UPDATE OR DELETE ON accounts_workspacemembership
    FOR EACH ROW EXECUTE FUNCTION latchkey_private.withdraw_place_invitations();

-- The rest are callable with no principal; `accounts/lookups.py` lists all such lookups.

CREATE FUNCTION latchkey.open_invitation(digest text)
RETURNS TABLE (
    email text, tenant_name text, tenant_slug text, role_name text, inviter_name text, account_id uuid, form_name text, form_description text
)
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
BEGIN ATOMIC
    SELECT invitation.email, tenant.name, tenant.slug, role.name, inviter.display_name, account.id, form.name, form.description
    FROM accounts_invitation invitation
    JOIN accounts_tenant tenant ON tenant.id = invitation.tenant_id
    JOIN accounts_role role ON role.slug = invitation.role_id
    LEFT JOIN accounts_user inviter ON inviter.id = invitation.invited_by_id
    LEFT JOIN accounts_user account ON account.email = invitation.email
    LEFT JOIN latchkey_private.form_waiting_for(invitation.tenant_id, invitation.email, invitation.view_id) form ON true
    WHERE invitation.token_digest = digest AND latchkey_private.is_open(invitation);
END;

CREATE FUNCTION latchkey.accept_invitation(digest text, name text, password_hash text) RETURNS uuid
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    invitation accounts_invitation;
    caller text := current_setting('latchkey.user_id', true);
    person uuid;
BEGIN
    SELECT * INTO invitation FROM accounts_invitation WHERE token_digest = digest FOR UPDATE;
    IF NOT FOUND OR latchkey_private.is_open(invitation) IS NOT TRUE THEN
        RETURN NULL;
    END IF;
    IF password_hash IS NULL THEN
        person := (SELECT id FROM accounts_user WHERE email = invitation.email AND id = latchkey.user_id());
    ELSE
        person := latchkey_private.new_account(invitation.email, name, password_hash);
    END IF;
    IF person IS NOT NULL THEN
        PERFORM latchkey_private.take_up(invitation, person);
        PERFORM set_config('latchkey.user_id', coalesce(caller, ''), true);
    END IF;
    RETURN person;
END $$;

CREATE FUNCTION latchkey.sign_up_tenant_id() RETURNS uuid
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
RETURN (SELECT id FROM accounts_tenant WHERE takes_sign_ups);

CREATE FUNCTION latchkey.sign_up_tenant_name() RETURNS text
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
RETURN (SELECT name FROM accounts_tenant WHERE takes_sign_ups);

CREATE FUNCTION latchkey.invite_self(address text, digest text) RETURNS boolean
LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
BEGIN ATOMIC
    INSERT INTO accounts_invitation (id, created_at, tenant_id, email, role_id, origin, allow_download, token_digest, expires_at)
    SELECT gen_random_uuid(), now(), id, address, 'guest', 'sign_up', true, digest, latchkey.clock() + interval '1 day'
    FROM accounts_tenant WHERE takes_sign_ups
    RETURNING true;
END;

CREATE FUNCTION latchkey.join_with_proven_address(address text, name text, password_hash text) RETURNS uuid
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    invitation accounts_invitation;
    caller text := current_setting('latchkey.user_id', true);
    person uuid;
BEGIN
    IF EXISTS (SELECT FROM accounts_user WHERE email = address) THEN
        RETURN NULL;
    END IF;
    IF NOT EXISTS (SELECT FROM accounts_invitation sent WHERE email = address AND latchkey_private.is_open(sent)) THEN
        PERFORM latchkey.invite_self(address, gen_random_uuid()::text);
    END IF;
    FOR invitation IN
        SELECT * FROM accounts_invitation sent
        WHERE email = address AND latchkey_private.is_open(sent) ORDER BY created_at FOR UPDATE
    LOOP
        person := coalesce(person, latchkey_private.new_account(address, name, password_hash));
        EXIT WHEN person IS NULL;
        PERFORM latchkey_private.take_up(invitation, person);
    END LOOP;
    PERFORM set_config('latchkey.user_id', coalesce(caller, ''), true);
    RETURN person;
END $$;
