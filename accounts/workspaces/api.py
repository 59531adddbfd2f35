from uuid import UUID

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.base import MemberView
from accounts.api.named import NamedSerializer
from accounts.api.people import PersonSerializer
from accounts.workspaces import services
from accounts.workspaces.selectors import open_workspace, places_in, visible_workspaces
from core.api.schema import PAGING
from core.api.serializers import Boolean, Id, Moment, Serializer, Text, page_of, page_response
from core.paging import Window


class PlaceSerializer(PersonSerializer):
    user_id = Id()
    role = Text(source="role_id")
    expires_at = Moment(allow_null=True)
    allow_download = Boolean()
    watermark = Boolean()


class PlaceTermsSerializer(Serializer):
    role = Text(help_text="A role's slug.")
    expires_at = Moment(required=False, allow_null=True, help_text="Null for never. Left out, it stays as it is.")
    allow_download = Boolean(required=False)
    watermark = Boolean(required=False, help_text="For a guest: on the pages of the workspace's documents.")


class WorkspaceListView(MemberView):
    @extend_schema(summary="List workspaces", parameters=PAGING, responses=page_of(NamedSerializer))
    def get(self, request: Request) -> Response:
        page = Window.of(request._request).page(visible_workspaces(self.actor), "created_at")
        return page_response(request, page, NamedSerializer)

    @extend_schema(summary="Create a workspace", request=NamedSerializer, responses={201: NamedSerializer})
    def post(self, request: Request) -> Response:
        workspace = services.create_workspace(actor=self.actor, **NamedSerializer.read(request))
        return Response(NamedSerializer(workspace).data, status=201)


class WorkspaceView(MemberView):
    @extend_schema(summary="Read a workspace", responses=NamedSerializer)
    def get(self, request: Request, workspace_id: UUID) -> Response:
        return Response(NamedSerializer(open_workspace(self.actor, workspace_id)).data)

    @extend_schema(summary="Rename a workspace", request=NamedSerializer, responses=NamedSerializer)
    def patch(self, request: Request, workspace_id: UUID) -> Response:
        workspace = services.rename_workspace(
            actor=self.actor, workspace_id=workspace_id, **NamedSerializer.read(request)
        )
        return Response(NamedSerializer(workspace).data)

    @extend_schema(summary="Delete a workspace; its items stay", responses={204: None})
    def delete(self, request: Request, workspace_id: UUID) -> Response:
        services.delete_workspace(actor=self.actor, workspace_id=workspace_id)
        return Response(status=204)


class PlaceListView(MemberView):
    @extend_schema(summary="List a workspace's members", parameters=PAGING, responses=page_of(PlaceSerializer))
    def get(self, request: Request, workspace_id: UUID) -> Response:
        places = places_in(self.actor, open_workspace(self.actor, workspace_id))
        return page_response(request, Window.of(request._request).page(places, "created_at"), PlaceSerializer)


class PlaceView(MemberView):
    @extend_schema(
        summary="Give someone a role in a workspace", request=PlaceTermsSerializer, responses=PlaceSerializer
    )
    def put(self, request: Request, workspace_id: UUID, user_id: UUID) -> Response:
        terms = PlaceTermsSerializer.read(request)
        place = services.set_place(actor=self.actor, workspace_id=workspace_id, user_id=user_id, **terms)
        return Response(PlaceSerializer(place).data)

    @extend_schema(summary="Take someone out of a workspace", responses={204: None})
    def delete(self, request: Request, workspace_id: UUID, user_id: UUID) -> Response:
        services.remove_place(actor=self.actor, workspace_id=workspace_id, user_id=user_id)
        return Response(status=204)
