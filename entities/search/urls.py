from django.urls import path

from entities.search import endpoints

urlpatterns = [
    path("search", endpoints.results, name="search"),
    path("search/suggestions", endpoints.suggestions, name="search-suggestions"),
    path("api/search", endpoints.SearchView.as_view(), name="api-search"),
]
