-- A workspace only ever adds readers, so leaving it cannot widen access.
CREATE FUNCTION latchkey_private.empty_workspace() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    PERFORM latchkey_private.log(
        tenant_id, 'workspace.moved', id, '{}', jsonb_build_object('id', OLD.id, 'name', OLD.name), NULL
    ) FROM entities_entity WHERE workspace_id = OLD.id;
    UPDATE entities_entity SET workspace_id = NULL WHERE workspace_id = OLD.id;
    UPDATE entities_custompage SET workspace_id = NULL, version = version + 1 WHERE workspace_id = OLD.id;
    -- With no workspace a set would apply to every item, and so show to every guest who may respond.
    UPDATE entities_criteriaset SET workspace_id = NULL, lost_workspace = true WHERE workspace_id = OLD.id;
    RETURN OLD;
END $$;
CREATE TRIGGER empty_workspace BEFORE DELETE ON accounts_workspace
    FOR EACH ROW EXECUTE FUNCTION latchkey_private.empty_workspace();
