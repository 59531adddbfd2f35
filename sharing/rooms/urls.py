from django.urls import path

from sharing.rooms import api, pages, uploads, visitors
from sharing.visits.urls import own_and_inner

ITEM = "api/entities/<uuid:item_id>"

urlpatterns = [
    *own_and_inner("", "/zip", pages.download, "shared-zip"),
    *own_and_inner("api/", "/zip", api.ZipView.as_view(), "api-shared-zip"),
    path("share/<str:token>/uploads", uploads.receives_upload(uploads.from_page), name="shared-uploads"),
    path("api/share/<str:token>/uploads", uploads.receives_upload(api.UploadView.as_view()), name="api-shared-uploads"),
    path("api/share/<str:token>/items", api.ContentsView.as_view(), name="api-shared-contents"),
    path("items/<uuid:item_id>/visitors", visitors.page, name="item-visitors"),
    path("items/<uuid:item_id>/acceptances", visitors.export, name="item-acceptances"),
    path(f"{ITEM}/visitors", visitors.VisitorListView.as_view(), name="api-entity-visitors"),
    path(f"{ITEM}/acceptances", visitors.AcceptanceListView.as_view(), name="api-entity-acceptances"),
    path(f"{ITEM}/acceptances/export", visitors.AcceptanceExportView.as_view(), name="api-entity-acceptances-export"),
]
