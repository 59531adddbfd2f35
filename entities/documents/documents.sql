-- A file and its text follow their item. Who may download is the `export` ability, which the application checks.
GRANT SELECT, INSERT, UPDATE (status, message, pages, queued_at) ON entities_documentfile TO :web;
CREATE POLICY read ON entities_documentfile FOR SELECT USING (EXISTS (SELECT FROM entities_entity WHERE id = entity_id OFFSET 0));
CREATE POLICY add ON entities_documentfile FOR INSERT WITH CHECK (
    tenant_id = (SELECT latchkey.tenant_id()) AND latchkey.can(entity_id, 'update')
    AND latchkey.has('documents.own.create', (SELECT workspace_id FROM entities_entity WHERE id = entity_id))
);
CREATE POLICY change ON entities_documentfile FOR UPDATE USING (
    (SELECT latchkey.claim('link_id')) IS NULL AND latchkey.can(entity_id, 'update')
);

GRANT SELECT, INSERT ON entities_documentpassage TO :web;
CREATE POLICY read ON entities_documentpassage FOR SELECT USING (EXISTS (SELECT FROM entities_entity WHERE id = entity_id OFFSET 0));
CREATE POLICY add ON entities_documentpassage FOR INSERT WITH CHECK (
    (SELECT latchkey.claim('link_id')) IS NULL AND latchkey.can(entity_id, 'update')
    AND EXISTS (SELECT FROM entities_documentfile file WHERE file.entity_id = entities_documentpassage.entity_id AND status = 'reading')
);

-- A trigger, so that a cascade counts too. The job commits with the deletion, or not at all.
CREATE FUNCTION latchkey_private.queue_file_removal() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    -- Emptying the whole database in one statement leaves it empty, and leaves the store to the operator.
    IF EXISTS (SELECT FROM accounts_tenant) THEN
        INSERT INTO procrastinate_jobs (queue_name, task_name, args)
        VALUES ('default', 'entities.remove_file', jsonb_build_object('file_id', OLD.id));
    END IF;
    RETURN NULL;
END $$;
CREATE TRIGGER queue_file_removal AFTER DELETE ON entities_documentfile
    FOR EACH ROW EXECUTE FUNCTION latchkey_private.queue_file_removal();

-- Callable with no principal, by the jobs that remove stored files.
CREATE FUNCTION latchkey.file_is_in_use(file uuid) RETURNS boolean
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
RETURN EXISTS (SELECT FROM entities_documentfile WHERE id = file);
