from django.urls import path

from accounts.middleware import outside_transaction
from assistant.conversations import api, guests, pages
from entities.kinds import CONVERSATION
from entities.records.pages import record_detail

urlpatterns = [
    path("conversations", pages.conversation_list, name="conversations"),
    path("conversations/new", pages.start, name="conversation-start"),
    path("conversations/<uuid:item_id>/messages", pages.ask, name="conversation-messages"),
    path("conversation", pages.to_conversation_list, name="to-conversations"),
    path("conversation/<str:reference>", record_detail, {"type_slug": CONVERSATION}, name="conversation"),
    path("share/<str:token>/messages", guests.ask, name="shared-messages"),
    path("api/conversations", api.ConversationListView.as_view(), name="api-conversations"),
    path("api/conversations/<uuid:item_id>", api.ConversationView.as_view(), name="api-conversation"),
    path(
        "api/conversations/<uuid:item_id>/messages",
        outside_transaction(api.MessageListView.as_view()),
        name="api-conversation-messages",
    ),
    path(
        "api/share/<str:token>/messages",
        outside_transaction(guests.FollowUpsView.as_view()),
        name="api-shared-messages",
    ),
]
