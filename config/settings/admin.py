# No autodiscovery: latchkey.administration.urls registers every section on a site of its own.
ADMIN_APPS = ["django.contrib.admin.apps.SimpleAdminConfig"]
