from django.urls import path

from entities.bookmarks import api, pages

urlpatterns = [
    path("favourites", pages.favourites, name="favourites"),
    path("recent", pages.recent, name="recent"),
    path("items/<uuid:item_id>/favourite", pages.star, name="star"),
    path("api/favourites", api.FavouriteListView.as_view(), name="api-favourites"),
    path("api/recent", api.RecentListView.as_view(), name="api-recent"),
    path("api/entities/<uuid:item_id>/favourite", api.FavouriteView.as_view(), name="api-entity-favourite"),
]
