from django.urls import path

from sharing.notifications import api, pages

urlpatterns = [
    path("-/notifications", pages.notifications, name="notifications"),
    path("-/notifications/mail", pages.mail, name="notification-mail"),
    path("-/notifications/read", pages.read_all, name="notifications-read"),
    path("-/notifications/<uuid:notification_id>/read", pages.read, name="notification-read"),
    path("items/<uuid:item_id>/comments/<uuid:comment_id>/share", pages.share_with, name="share-with-mentioned"),
    path("api/notifications", api.NotificationListView.as_view(), name="api-notifications"),
    path("api/notifications/count", api.UnreadView.as_view(), name="api-notification-count"),
    path("api/notifications/mail", api.MailChoicesView.as_view(), name="api-notification-mail"),
    path("api/notifications/read", api.ReadAllView.as_view(), name="api-notifications-read"),
    path("api/notifications/<uuid:notification_id>/read", api.ReadView.as_view(), name="api-notification-read"),
]
