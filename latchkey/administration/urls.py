from django.urls import path

from accounts.models import ApiKey, AuditEvent, Brand, Invitation, Membership, Setting, Team, Tenant, Workspace
from entities.models import EntityType
from latchkey.administration import (
    brand,
    invitations,
    keys,
    log,
    members,
    organisations,
    record_types,
    settings,
    teams,
    workspaces,
)
from latchkey.administration.site import site

# In the order of the navigation.
site.register(Membership, members.Members)
site.register(Invitation, invitations.Invitations)
site.register(Workspace, workspaces.Workspaces)
site.register(Team, teams.Teams)
site.register(EntityType, record_types.RecordTypes)
site.register(ApiKey, keys.Keys)
site.register(Setting, settings.Settings)
site.register(Brand, brand.Branding)
site.register(AuditEvent, log.AuditLog)
site.register(Tenant, organisations.Organisations)

urlpatterns = [path("admin", site.admin_view(site.index), name="administration"), path("admin/", site.urls)]
