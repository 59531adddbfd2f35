GRANT SELECT, INSERT, UPDATE (name), DELETE ON accounts_team TO :web;
CREATE POLICY read ON accounts_team FOR SELECT USING (
    tenant_id = (SELECT latchkey.tenant_id() WHERE latchkey.has('members.team.read'))
);
CREATE POLICY administer ON accounts_team
    USING (tenant_id = (SELECT latchkey.tenant_id() WHERE latchkey.has('teams.admin.manage')));

GRANT SELECT, INSERT, DELETE ON accounts_teammember TO :web;
CREATE POLICY read ON accounts_teammember FOR SELECT USING (
    user_id = (SELECT latchkey.user_id())
    OR tenant_id = (SELECT latchkey.tenant_id() WHERE latchkey.has('members.team.read'))
);
CREATE POLICY administer ON accounts_teammember
    USING (tenant_id = (SELECT latchkey.tenant_id() WHERE latchkey.has('teams.admin.manage')));
CALL latchkey_private.keep_agents_out_of('accounts_teammember');
