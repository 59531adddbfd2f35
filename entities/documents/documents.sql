-- A file and its text follow their item, and its earlier versions are for those who may edit it. Who may download is the
-- `export` ability, which the application checks.

-- The job that reads a file acts for nobody. It names that one version, and reaches nothing else.
CREATE FUNCTION latchkey.file_being_read() RETURNS uuid LANGUAGE sql STABLE
RETURN CASE WHEN latchkey.user_id() IS NULL AND latchkey.claim('link_id') IS NULL THEN latchkey.claim('file_id') END;

CREATE FUNCTION latchkey.can_change_file(item uuid) RETURNS boolean LANGUAGE sql STABLE
RETURN latchkey.claim('link_id') IS NULL AND latchkey.can(item, 'update');

GRANT SELECT, INSERT, UPDATE (entity_id, status, message, preview_status, preview_message, pages, page_sizes, warnings, queued_at)
    ON entities_documentfile TO :web;
CREATE POLICY read ON entities_documentfile FOR SELECT USING (
    CASE WHEN entity_id IS NULL THEN latchkey.can_change_file(document_id) ELSE EXISTS (SELECT FROM entities_entity WHERE id = entity_id OFFSET 0) END
    OR id = (SELECT latchkey.file_being_read())
);
CREATE POLICY add ON entities_documentfile FOR INSERT WITH CHECK (
    tenant_id = (SELECT latchkey.tenant_id()) AND latchkey.can_change_file(document_id)
    AND (number > 1 OR latchkey.has('documents.own.create', (SELECT workspace_id FROM entities_entity WHERE id = document_id)))
);
CREATE POLICY change ON entities_documentfile FOR UPDATE
    USING (latchkey.can_change_file(document_id) OR id = (SELECT latchkey.file_being_read()));

GRANT SELECT, INSERT, DELETE ON entities_documentpage TO :web;
CREATE POLICY read ON entities_documentpage FOR SELECT USING (EXISTS (SELECT FROM entities_documentfile file WHERE file.id = file_id OFFSET 0));
CREATE POLICY write ON entities_documentpage USING (file_id = (SELECT latchkey.file_being_read()));

GRANT SELECT, INSERT, DELETE ON entities_documentpassage TO :web;
CREATE POLICY read ON entities_documentpassage FOR SELECT USING (EXISTS (SELECT FROM entities_entity WHERE id = entity_id OFFSET 0));
CREATE POLICY write ON entities_documentpassage
    USING (entity_id = (SELECT file.entity_id FROM entities_documentfile file WHERE file.id = latchkey.file_being_read()));

CREATE FUNCTION latchkey_private.forget_earlier_text() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    DELETE FROM entities_documentpassage WHERE entity_id = OLD.entity_id;
    RETURN NULL;
END $$;
CREATE TRIGGER forget_earlier_text AFTER UPDATE OF entity_id ON entities_documentfile
    FOR EACH ROW WHEN (NEW.entity_id IS NULL) EXECUTE FUNCTION latchkey_private.forget_earlier_text();

-- Where outside sharing is restricted, those who are in already were let in on these terms.
CREATE FUNCTION latchkey.can_hand_over_file(item uuid) RETURNS boolean
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
RETURN latchkey.can(item, 'manage') AND (latchkey.has('share_requests.admin.manage') OR EXISTS (
    SELECT FROM entities_entity, latchkey.exposure(ARRAY[can_hand_over_file.item]) reach WHERE id = can_hand_over_file.item AND CASE
        latchkey_private.sharing_mode(tenant_id, workspace_id, type_id)
        WHEN 'allowed' THEN true
        WHEN 'approval' THEN visibility <> 'public' AND reach.outsiders + reach.scoped_links = 0
    END
));

GRANT SELECT, INSERT, DELETE ON entities_cleandownloads TO :web;
CREATE POLICY read ON entities_cleandownloads FOR SELECT USING (tenant_id = (SELECT latchkey.tenant_id()) AND latchkey.can(entity_id, 'share'));
CREATE POLICY add ON entities_cleandownloads FOR INSERT WITH CHECK (latchkey.can(entity_id, 'share'));
CREATE POLICY remove ON entities_cleandownloads FOR DELETE USING (latchkey.can_hand_over_file(entity_id));

-- What stands between the caller and a document's file. Only links and guests meet any of it.
-- A guest's place binds them for its workspace's documents however they reach one, and also once it has run out.
CREATE FUNCTION latchkey.safeguards(item uuid, OUT watermark boolean, OUT pages_only boolean, OUT no_file boolean)
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
DECLARE
    link uuid := latchkey.claim('link_id');
    target record;
    place accounts_workspacemembership;
BEGIN
    IF link IS NULL AND NOT latchkey.acts_as_guest() THEN
        SELECT false, false, false INTO watermark, pages_only, no_file;
        RETURN;
    END IF;
    SELECT tenant_id, workspace_id INTO target FROM latchkey_private.readable_items WHERE id = item;
    no_file := NOT FOUND;
    SELECT * INTO place FROM accounts_workspacemembership
    WHERE link IS NULL AND user_id = latchkey.user_id() AND workspace_id = target.workspace_id;
    watermark := no_file OR place.watermark IS TRUE OR EXISTS (
        SELECT FROM latchkey_private.binding_tiers(target.tenant_id, target.workspace_id) WHERE key = 'watermark_required' AND value = 'true'
        UNION ALL
        SELECT FROM entities_link marked WHERE id = link AND marked.watermark
    );
    pages_only := watermark OR EXISTS (SELECT FROM entities_cleandownloads WHERE entity_id = item);
    no_file := no_file OR place.allow_download IS FALSE;
END $$;

-- A trigger, so that a cascade counts too. The job commits with the deletion, or not at all.
CREATE FUNCTION latchkey_private.queue_file_removal() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp AS $$
BEGIN
    -- Emptying the whole database in one statement leaves it empty, and leaves the store to the operator.
    IF EXISTS (SELECT FROM accounts_tenant) THEN
        INSERT INTO procrastinate_jobs (queue_name, task_name, args)
        VALUES ('default', 'entities.remove_file', jsonb_build_object('file_id', OLD.stored_as));
    END IF;
    RETURN NULL;
END $$;
CREATE TRIGGER queue_file_removal AFTER DELETE ON entities_documentfile
    FOR EACH ROW EXECUTE FUNCTION latchkey_private.queue_file_removal();

-- These two are callable with no principal, by jobs.
CREATE FUNCTION latchkey.file_is_in_use(file uuid) RETURNS boolean
LANGUAGE sql STABLE SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
RETURN EXISTS (SELECT FROM entities_documentfile WHERE stored_as = file);

-- Files whose job has shown no life for ten minutes, and those that an upgrade left to be read.
CREATE FUNCTION latchkey.take_waiting_files(most integer) RETURNS SETOF uuid
LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
BEGIN ATOMIC
    UPDATE entities_documentfile SET queued_at = now() WHERE id IN (
        SELECT id FROM entities_documentfile WHERE status = 'reading' AND queued_at < now() - interval '10 minutes'
        ORDER BY queued_at LIMIT most FOR NO KEY UPDATE SKIP LOCKED
    ) RETURNING id;
END;
