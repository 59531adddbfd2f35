-- Runs last. `core/privileges.py` then takes from all other roles what they were given by default.

-- A view acts with its owner's rights, and default privileges may have opened these to the web's role.
REVOKE ALL ON SCHEMA latchkey, latchkey_private, latchkey_past FROM :web;
REVOKE ALL ON ALL TABLES IN SCHEMA latchkey_private, latchkey_past FROM :web;
REVOKE INSERT, UPDATE, DELETE, TRUNCATE, REFERENCES, TRIGGER ON ALL TABLES IN SCHEMA latchkey FROM :web;
GRANT USAGE ON SCHEMA latchkey TO :web;

-- The web's role cannot name a private function, but a view or a policy may call one for it.
GRANT EXECUTE ON ALL FUNCTIONS IN SCHEMA latchkey, latchkey_private TO :web;
