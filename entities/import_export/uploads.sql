GRANT SELECT, INSERT, DELETE,
    UPDATE (type_id, data, options, state, rows_done, rows_in_all, rows_updated, refusal, errors, notices)
    ON entities_importupload TO :web;
CREATE POLICY own ON entities_importupload USING (
    tenant_id = (SELECT latchkey.tenant_id()) AND user_id = (SELECT latchkey.user_id())
);

-- For the worker, which has no principal. It reads nothing and takes no argument.
CREATE FUNCTION latchkey.forget_old_uploads() RETURNS void
LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, public, pg_temp
BEGIN ATOMIC
    DELETE FROM entities_importupload WHERE created_at < now() - interval '1 day';
END;
