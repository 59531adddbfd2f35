from django.urls import path

from accounts.brand import api, pages

urlpatterns = [
    path("-/brand/<str:digits>.css", pages.stylesheet, name="brand-stylesheet"),
    path("api/brand", api.BrandView.as_view(), name="api-brand"),
    path("api/brand/logo", api.LogoView.as_view(), name="api-brand-logo"),
]
