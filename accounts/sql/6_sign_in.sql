GRANT SELECT, INSERT, UPDATE, DELETE ON mfa_authenticator TO :web;
CREATE POLICY own ON mfa_authenticator USING (user_id = (SELECT latchkey.user_id()));

-- allauth's tables of providers and their tokens stay closed: the one is set in the environment, the other never kept.
GRANT SELECT, INSERT, DELETE ON socialaccount_socialaccount TO :web;
CREATE POLICY own ON socialaccount_socialaccount USING (user_id = (SELECT latchkey.user_id()));

-- Callable with no principal; `accounts/lookups.py` lists all such lookups.
CREATE FUNCTION latchkey.user_id_for_subject(provider_key text, subject text) RETURNS uuid
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
RETURN (SELECT user_id FROM socialaccount_socialaccount WHERE provider = provider_key AND uid = subject);

-- An account belongs to no one tenant, so what happens to the caller's own goes in the log of each of theirs.
CREATE FUNCTION latchkey.log_account_event(action text, details jsonb) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    IF split_part(action, '.', 1) NOT IN ('sign_in', 'account') THEN
        RAISE insufficient_privilege USING MESSAGE = 'Not an event of an account.';
    END IF;
    PERFORM latchkey_private.log(
        membership.tenant_id, action, NULL,
        jsonb_build_object('id', account.id, 'name', account.display_name), NULL, details
    )
    FROM accounts_membership membership JOIN accounts_user account ON account.id = membership.user_id
    WHERE account.id = latchkey.user_id();
END $$;

-- False if another account has the address.
CREATE FUNCTION latchkey.change_own_address(address text) RETURNS boolean
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    -- Removal and demotion withdraw a member's invitations by address, and would miss those to a former one.
    UPDATE accounts_invitation SET withdrawn_at = latchkey.clock()
    WHERE email = (SELECT email FROM accounts_user WHERE id = latchkey.user_id())
      AND tenant_id IN (SELECT tenant_id FROM accounts_membership WHERE user_id = latchkey.user_id())
      AND accepted_at IS NULL AND withdrawn_at IS NULL;
    UPDATE accounts_user SET email = address WHERE id = latchkey.user_id();
    RETURN FOUND;
EXCEPTION WHEN unique_violation THEN
    RETURN false;
END $$;
