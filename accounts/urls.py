from django.urls import path

from accounts import pages

urlpatterns = [path("account/tenant", pages.switch_tenant, name="switch-tenant")]
