from collections.abc import Callable

from django.http import HttpResponseBase
from django.urls import URLPattern, path

from sharing.visits import api, discussion, documents, pages, reading_time

COMMENT = "/comments/<uuid:comment_id>"
PAGE = "/pages/<int:number>"


def own_and_inner(root: str, tail: str, view: Callable[..., HttpResponseBase], name: str) -> list[URLPattern]:
    """A route of a link's own item, and the same for an item inside it."""
    return [
        path(f"{root}share/<str:token>{tail}", view, name=name),
        path(f"{root}share/<str:token>/items/<uuid:inner_id>{tail}", view, name=f"{name}-inner"),
    ]


urlpatterns = [
    *own_and_inner("", "", pages.shared_item, "shared-item"),
    *own_and_inner("", "/download", pages.download, "shared-download"),
    *own_and_inner("", "/edit", pages.edit, "shared-edit"),
    *own_and_inner("", "/comments", discussion.comments, "shared-comments"),
    *own_and_inner("", COMMENT, discussion.comment, "shared-comment"),
    *own_and_inner("", f"{COMMENT}/delete", discussion.comment_delete, "shared-comment-delete"),
    *own_and_inner("", "/file", documents.download_page, "shared-file"),
    *own_and_inner("", PAGE, documents.page_picture, "shared-page"),
    *own_and_inner("", f"{PAGE}/lines", documents.lines, "shared-lines"),
    *own_and_inner("", "/find", documents.find, "shared-find"),
    *own_and_inner("", "/text", documents.text, "shared-text"),
    path("share/<str:token>/reading-time", reading_time.report, name="shared-reading-time"),
    path("share/<str:token>/view", pages.save_view, name="shared-view-save"),
    path("share/<str:token>/request", pages.request_access, name="shared-request"),
    path("share/<str:token>/account", pages.account, name="shared-account"),
    *own_and_inner("api/", "", api.ArticleView.as_view(), "api-shared-item"),
    *own_and_inner("api/", "/export", api.ExportView.as_view(), "api-shared-export"),
    *own_and_inner("api/", "/comments", discussion.LinkCommentListView.as_view(), "api-shared-comments"),
    *own_and_inner("api/", COMMENT, discussion.LinkCommentView.as_view(), "api-shared-comment"),
    *own_and_inner("api/", "/file", documents.FileView.as_view(), "api-shared-file"),
    *own_and_inner("api/", PAGE, documents.PageView.as_view(), "api-shared-page"),
    *own_and_inner("api/", "/text", documents.TextView.as_view(), "api-shared-text"),
    path("api/share/<str:token>/auth", api.UnlockView.as_view(), name="api-shared-auth"),
    path("api/share/<str:token>/agreement", api.AgreementView.as_view(), name="api-shared-agreement"),
    path("api/share/<str:token>/access-requests", api.AccessRequestView.as_view(), name="api-shared-access-requests"),
    path("api/views/link/<str:token>", api.ArticleView.as_view(), name="api-views-link"),
    path("api/views/link/<str:token>/auth", api.UnlockView.as_view(), name="api-views-link-auth"),
    path("api/views/slug/<str:token>", api.ArticleView.as_view(), name="api-views-slug"),
    path("api/views/slug/<str:token>/auth", api.UnlockView.as_view(), name="api-views-slug-auth"),
]
