from django.urls import path

from latchkey.shell import pages

urlpatterns = [
    path("", pages.home, name="home"),
    path("-/shared", pages.shared_with_me, name="shared-with-me"),
    path("-/palette", pages.palette, name="palette"),
]
