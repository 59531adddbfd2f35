from itertools import permutations

from django.urls import URLPattern, get_resolver, include, path

from core.routing import Routes


def test_every_route_has_a_name_of_its_own():
    (routes,) = get_resolver().url_patterns
    names = [route.name for route in routes.url_patterns if isinstance(route, URLPattern)]
    assert all(names)
    assert len(set(names)) == len(names)


def test_the_order_of_routes_does_not_matter():
    routes = [
        path("<slug:a>/<slug:b>", print),
        path("<slug:a>/new", print),
        path("admin/", include([path("<slug:b>", print)])),
        path("admin/requests", print),
        path("team/<int:b>", print),
    ]
    expected = {
        "deal/acme": "<slug:a>/<slug:b>",
        "deal/new": "<slug:a>/new",
        "admin/new": "admin/<slug:b>",
        "admin/requests": "admin/requests",
        "team/1": "team/<int:b>",
        "team/one": "<slug:a>/<slug:b>",
    }
    for order in permutations(routes):
        resolver = Routes(order)
        assert {address: resolver.resolve(address).route for address in expected} == expected
        assert resolver.resolve("deal/acme/more") is None
