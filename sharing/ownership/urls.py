from django.urls import path

from sharing.ownership import api, pages

urlpatterns = [
    path("items/<uuid:item_id>/transfer", pages.transfer, name="transfer-ownership"),
    path("exposure/transfer", pages.transfer_unread, name="transfer-unread"),
    path("api/entities/<uuid:item_id>/transfer", api.TransferView.as_view(), name="api-entity-transfer"),
]
