-- `latchkey` holds what the web role may call; `latchkey_private` is for definer functions alone.
CREATE SCHEMA latchkey;
CREATE SCHEMA latchkey_private;
GRANT USAGE ON SCHEMA public TO :web;

-- Every table starts closed: `core/privileges.py` has revoked everything, and row security is on with no policy.
DO $$ DECLARE own name; BEGIN
    FOREACH own IN ARRAY :own_tables LOOP
        EXECUTE format('ALTER TABLE public.%I ENABLE ROW LEVEL SECURITY', own);
    END LOOP;
END $$;

-- Catalogues that are the same in every install.
ALTER TABLE django_migrations DISABLE ROW LEVEL SECURITY;
ALTER TABLE django_content_type DISABLE ROW LEVEL SECURITY;
ALTER TABLE auth_permission DISABLE ROW LEVEL SECURITY;
GRANT SELECT ON django_migrations, django_content_type, auth_permission TO :web;

-- Needed before there is a principal. Their keys are hashes.
ALTER TABLE django_session DISABLE ROW LEVEL SECURITY;
ALTER TABLE core_attemptcount DISABLE ROW LEVEL SECURITY;
GRANT SELECT, INSERT, UPDATE, DELETE ON django_session, core_attemptcount TO :web;
ALTER TABLE core_keymark DISABLE ROW LEVEL SECURITY;
GRANT SELECT, INSERT ON core_keymark TO :web;

-- The job queue. Arguments are ids or ciphertext.
ALTER TABLE procrastinate_jobs DISABLE ROW LEVEL SECURITY;
ALTER TABLE procrastinate_events DISABLE ROW LEVEL SECURITY;
ALTER TABLE procrastinate_periodic_defers DISABLE ROW LEVEL SECURITY;
ALTER TABLE procrastinate_workers DISABLE ROW LEVEL SECURITY;
GRANT SELECT, INSERT, UPDATE, DELETE
    ON procrastinate_jobs, procrastinate_events, procrastinate_periodic_defers, procrastinate_workers TO :web;
GRANT USAGE
    ON SEQUENCE procrastinate_jobs_id_seq, procrastinate_events_id_seq, procrastinate_periodic_defers_id_seq
    TO :web;
DO $$ DECLARE queue_function regprocedure; BEGIN
    FOR queue_function IN
        SELECT oid FROM pg_proc WHERE pronamespace = 'public'::regnamespace AND starts_with(proname, 'procrastinate_')
    LOOP
        EXECUTE 'GRANT EXECUTE ON ROUTINE ' || queue_function || $role$ TO :web$role$;
    END LOOP;
END $$;
