-- The application says who is asking. What that person may do is read from the tables, not taken on trust.
-- Policies wrap these calls in (SELECT ...), so that each runs once a statement and not once a row.

-- After a transaction a local setting reads '', not NULL.
CREATE FUNCTION latchkey.claim(name text) RETURNS uuid LANGUAGE sql STABLE
RETURN nullif(current_setting('latchkey.' || name, true), '')::uuid;

CREATE FUNCTION latchkey.user_id() RETURNS uuid LANGUAGE sql STABLE
RETURN latchkey.claim('user_id');

-- The later of the two clocks: the application can end access early, but never extend it.
CREATE FUNCTION latchkey.clock() RETURNS timestamptz LANGUAGE sql STABLE
RETURN greatest(now(), nullif(current_setting('latchkey.now', true), '')::timestamptz);

CREATE FUNCTION latchkey.unexpired(expires_at timestamptz) RETURNS boolean LANGUAGE sql STABLE
RETURN expires_at IS NULL OR latchkey.clock() < expires_at;

-- An API key narrows what its maker may do. The claim can only take away, so it is safe to trust.
CREATE FUNCTION latchkey.within_limit(permission text) RETURNS boolean LANGUAGE sql STABLE
RETURN coalesce(permission = ANY (nullif(current_setting('latchkey.limit', true), '')::text[]), true);
