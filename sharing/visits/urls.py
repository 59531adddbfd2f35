from django.urls import path

from sharing.visits import api, discussion, documents, pages, reading_time

urlpatterns = [
    path("share/<str:token>", pages.shared_item, name="shared-item"),
    path("share/<str:token>/download", pages.download, name="shared-download"),
    path("share/<str:token>/items/<uuid:pinned_id>", pages.pinned_item, name="shared-pinned-item"),
    path("share/<str:token>/edit", pages.edit, name="shared-edit"),
    path("share/<str:token>/request", pages.request_access, name="shared-request"),
    path("share/<str:token>/account", pages.account, name="shared-account"),
    path("share/<str:token>/comments", discussion.comments, name="shared-comments"),
    path("share/<str:token>/comments/<uuid:comment_id>", discussion.comment, name="shared-comment"),
    path(
        "share/<str:token>/comments/<uuid:comment_id>/delete", discussion.comment_delete, name="shared-comment-delete"
    ),
    path("share/<str:token>/file", documents.download_page, name="shared-file"),
    path("share/<str:token>/pages/<int:number>", documents.page_picture, name="shared-page"),
    path("share/<str:token>/pages/<int:number>/lines", documents.lines, name="shared-lines"),
    path("share/<str:token>/find", documents.find, name="shared-find"),
    path("share/<str:token>/reading-time", reading_time.report, name="shared-reading-time"),
    path("share/<str:token>/text", documents.text, name="shared-text"),
    path("api/views/link/<str:token>", api.ArticleView.as_view(), name="api-views-link"),
    path("api/views/link/<str:token>/auth", api.UnlockView.as_view(), name="api-views-link-auth"),
    path("api/share/<str:token>/auth", api.UnlockView.as_view(), name="api-shared-auth"),
    path("api/share/<str:token>/export", api.ExportView.as_view(), name="api-shared-export"),
    path("api/share/<str:token>/access-requests", api.AccessRequestView.as_view(), name="api-shared-access-requests"),
    path("api/share/<str:token>", api.ArticleView.as_view(), name="api-shared-item"),
    path("api/share/<str:token>/comments", discussion.LinkCommentListView.as_view(), name="api-shared-comments"),
    path(
        "api/share/<str:token>/comments/<uuid:comment_id>",
        discussion.LinkCommentView.as_view(),
        name="api-shared-comment",
    ),
    path("api/share/<str:token>/file", documents.FileView.as_view(), name="api-shared-file"),
    path("api/share/<str:token>/pages/<int:number>", documents.PageView.as_view(), name="api-shared-page"),
    path("api/share/<str:token>/text", documents.TextView.as_view(), name="api-shared-text"),
]
