-- An agent has an account and a membership, so that every rule treats it as it would a person in its role.
-- Only these triggers write them, which leaves the agent's own policies as the one way to set its role.

CREATE FUNCTION latchkey_private.keep_agent_account() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    IF TG_OP = 'INSERT' THEN
        INSERT INTO accounts_user (id, created_at, email, display_name, password, is_active, is_superuser, is_agent)
        VALUES (NEW.id, now(), NEW.id || '@agents.invalid', NEW.name || ' (agent)', '!', NEW.is_enabled, false, true);
        INSERT INTO accounts_membership (id, created_at, tenant_id, user_id, role_id, workspace_only)
        VALUES (gen_random_uuid(), now(), NEW.tenant_id, NEW.id, NEW.role_id, NEW.workspace_id IS NOT NULL);
        INSERT INTO accounts_workspacemembership (id, created_at, tenant_id, workspace_id, user_id, role_id, allow_download)
        SELECT gen_random_uuid(), now(), NEW.tenant_id, NEW.workspace_id, NEW.id, NEW.role_id, true
        WHERE NEW.workspace_id IS NOT NULL;
    ELSE
        UPDATE accounts_user SET display_name = NEW.name || ' (agent)', is_active = NEW.is_enabled WHERE id = NEW.id;
        UPDATE accounts_membership SET role_id = NEW.role_id WHERE user_id = NEW.id;
        UPDATE accounts_workspacemembership SET role_id = NEW.role_id WHERE user_id = NEW.id;
    END IF;
    RETURN NULL;
END $$;
CREATE TRIGGER keep_account AFTER INSERT OR UPDATE OF name, role_id, is_enabled ON assistant_agent
    FOR EACH ROW EXECUTE FUNCTION latchkey_private.keep_agent_account();

-- To whoever is acting. If that is no member, the agent's closed account keeps them.
CREATE FUNCTION latchkey_private.pass_on_items_of(agent assistant_agent) RETURNS boolean
LANGUAGE plpgsql SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    IF latchkey.tenant_id() IS DISTINCT FROM agent.tenant_id THEN
        RETURN false;
    END IF;
    PERFORM latchkey_private.pass_on_items(agent.tenant_id, agent.id, latchkey.user_id());
    RETURN true;
END $$;

-- A deleted workspace's agents keep their chats and runs. Their membership stays `workspace_only`, so they do not gain
-- their role in the whole organisation.
CREATE FUNCTION latchkey_private.keep_agents() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    PERFORM latchkey_private.pass_on_items_of(agent) FROM assistant_agent agent WHERE workspace_id = OLD.id;
    UPDATE assistant_agent SET workspace_id = NULL, lost_workspace = true, is_enabled = false WHERE workspace_id = OLD.id;
    RETURN OLD;
END $$;
CREATE TRIGGER keep_agents BEFORE DELETE ON accounts_workspace FOR EACH ROW EXECUTE FUNCTION latchkey_private.keep_agents();

CREATE FUNCTION latchkey_private.close_agent_account() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    UPDATE accounts_user SET is_active = false WHERE id = OLD.id;
    IF latchkey_private.pass_on_items_of(OLD) THEN
        DELETE FROM accounts_membership WHERE user_id = OLD.id;
    END IF;
    RETURN NULL;
END $$;
CREATE TRIGGER close_account AFTER DELETE ON assistant_agent
    FOR EACH ROW EXECUTE FUNCTION latchkey_private.close_agent_account();
