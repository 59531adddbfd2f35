-- Each way is stated as a view, `by_<way>`, with a row for each reason why one person reaches one item:
--     item_id, user_id, kind, role, id (of the row behind it), team_id, created_at, expires_at,
--     through (the folder or record that it is inherited from)
-- For lists it also has a scan, `newest_by_<way>`: a tuned twin that reads one index, and takes the types below.
-- This folder is installed for the past too, so its names have no schema. Give each call the exact types of its
-- function, or a closer match that another application made in `public` would win.

-- Compared as a whole, this is the order of every list.
CREATE TYPE list_key AS (updated_at timestamptz, item uuid);

-- Where to look for a caller. What is closed to them is null, false or empty.
CREATE TYPE reach AS (
    types uuid[], owner uuid, grantee uuid, whole_tenant boolean, workspaces uuid[], needs_policy boolean,
    heir uuid, inherits_tenant boolean, inherits_workspaces uuid[], is_outsider boolean
);

-- The keys below (`newest`, `last_id`) and back to `oldest`, newest first. A null `most` takes all.
CREATE TYPE stretch AS (newest timestamptz, last_id uuid, oldest timestamptz, most integer);

CREATE FUNCTION stretch_after(after list_key, most integer) RETURNS stretch LANGUAGE sql IMMUTABLE
RETURN (coalesce(after.updated_at, 'infinity'), coalesce(after.item, 'ffffffff-ffff-ffff-ffff-ffffffffffff'), '-infinity', most)::stretch;
