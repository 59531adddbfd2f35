from django.urls import path

from sharing.links import api, visits

urlpatterns = [
    path("api/entities/<uuid:item_id>/link-preview", api.PinPreviewView.as_view(), name="api-entity-link-preview"),
    path("api/entities/<uuid:item_id>/share-link", api.PublicLinkView.as_view(), name="api-entity-share-link"),
    path("api/entities/<uuid:item_id>/links", api.LinkListView.as_view(), name="api-entity-links"),
    path("api/share-tokens/<uuid:link_id>", api.LinkView.as_view(), name="api-share-token"),
    path("api/share-tokens/<uuid:link_id>/rotate", api.RotateView.as_view(), name="api-share-token-rotate"),
    path("api/share-tokens/<uuid:link_id>/adopt", api.AdoptView.as_view(), name="api-share-token-adopt"),
    path("api/share-tokens/<uuid:link_id>/visits", visits.VisitListView.as_view(), name="api-share-token-visits"),
    path("items/<uuid:item_id>/share/links/<uuid:link_id>/visits", visits.panel, name="dialog-link-visits"),
    path("api/share-tokens/<uuid:link_id>/send", api.SendView.as_view(), name="api-share-token-send"),
]
