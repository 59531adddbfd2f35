-- The ways taken together. All that decides or explains access reads these, so a new way reaches it all.

CREATE VIEW granted_directly AS
    {% for way in direct_grants %}SELECT * FROM by_{{ way.name }}{% if not forloop.last %} UNION ALL {% endif %}{% endfor %};

CREATE VIEW granted AS SELECT * FROM granted_directly UNION ALL SELECT * FROM by_folder;

-- The share roles that people hold.
CREATE VIEW held AS SELECT * FROM by_owner UNION ALL SELECT * FROM granted;

-- All but a role in the organisation, which reaches no outsider and nearly every insider.
CREATE VIEW named AS SELECT * FROM by_workspace_role UNION ALL SELECT * FROM inherited_workspace_role UNION ALL SELECT * FROM held;

CREATE VIEW grounds AS SELECT * FROM by_tenant_role UNION ALL SELECT * FROM inherited_tenant_role UNION ALL SELECT * FROM named;

CREATE FUNCTION newest_held(reach reach, types uuid[], stretch stretch) RETURNS SETOF list_key LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT * FROM newest_by_owner(reach, types, stretch)
    {% for way in granted_ways %}UNION ALL SELECT * FROM newest_by_{{ way.name }}(reach, types, stretch) {% endfor %};
END;
