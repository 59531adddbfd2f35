from django.urls import path

from entities.comments import api, pages

urlpatterns = [
    path("items/<uuid:item_id>/comments", pages.comments, name="comments"),
    path("items/<uuid:item_id>/comments/<uuid:comment_id>", pages.comment, name="comment"),
    path("items/<uuid:item_id>/comments/<uuid:comment_id>/delete", pages.comment_delete, name="comment-delete"),
    path("items/<uuid:item_id>/mentions", pages.mentions, name="mentions"),
    path("api/entities/<uuid:item_id>/comments", api.CommentListView.as_view(), name="api-entity-comments"),
    path(
        "api/entities/<uuid:item_id>/comments/keep-inside",
        api.KeepInsideView.as_view(),
        name="api-keep-comments-inside",
    ),
    path(
        "api/entities/<uuid:item_id>/comments/<uuid:comment_id>", api.CommentView.as_view(), name="api-entity-comment"
    ),
]
