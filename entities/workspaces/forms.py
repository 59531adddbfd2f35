from django import forms

from core.forms import ServiceForm


class AddPlaceForm(ServiceForm):
    who = forms.CharField(required=False, max_length=254)
    user_id = forms.UUIDField(required=False)
    role = forms.CharField()


class PlaceTermsForm(ServiceForm):
    role = forms.CharField()
    # With an offset, which the page's script adds.
    expires_at = forms.DateTimeField(required=False)
    allow_download = forms.BooleanField(required=False)
    watermark = forms.BooleanField(required=False)
