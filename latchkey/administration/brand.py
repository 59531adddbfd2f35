from dataclasses import replace

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import URLPattern

from accounts.brand.selectors import read_brand
from accounts.brand.services import set_accent, set_logo
from accounts.brand.uploads import clean_accent, read_logo
from core.errors import Invalid, Problem
from latchkey.administration.forms import Action
from latchkey.administration.section import READ_AND_WRITE, Section


class ChangeBrand(Action):
    title, page = "Brand", "admin/brand.html"
    explanation = "Your logo and colour appear on every page that a link opens, and in the mails sent for you."
    file = forms.FileField(
        required=False,
        label="Logo",
        help_text="A PNG, JPEG, WebP or GIF of up to 2 MB. A transparent background looks best.",
        widget=forms.FileInput({"accept": "image/png,image/jpeg,image/webp,image/gif"}),
    )
    accent = forms.CharField(
        required=False,
        label="Accent colour",
        help_text="Any colour will do. It is made lighter or darker wherever text would be hard to read.",
        widget=forms.TextInput({"placeholder": "#0b6e4f", "spellcheck": "false", "autocomplete": "off"}),
    )

    def prepare(self) -> None:
        self.files = self.request.FILES
        self.look = read_brand(self.actor)
        self.initial["accent"] = self.look.accent

    def perform(self) -> None:
        set_accent(actor=self.actor, accent=self.cleaned_data["accent"] or None)
        if file := self.cleaned_data["file"]:
            set_logo(actor=self.actor, file=file)


class RemoveLogo(Action):
    title, verb, done, is_dangerous = "Remove the logo?", "Remove logo", "Logo removed.", True
    explanation = "Shared pages stop showing it at once, and no copy is kept. Mails that were sent keep it."

    def perform(self) -> None:
        set_logo(actor=self.actor, file=None)


class RemoveAccent(Action):
    title, verb, done = "Remove the colour?", "Remove colour", "Colour removed."
    explanation = "Shared pages and new mails go back to Latchkey's blue."

    def perform(self) -> None:
        set_accent(actor=self.actor, accent=None)


class Branding(Section):
    slug, title, icon = "brand", "Brand", "palette"
    summary = "Your logo and colour, on shared pages and in mails."

    def get_urls(self) -> list[URLPattern]:
        return [
            self.action_route("", "changelist", ChangeBrand),
            self.action_route("logo/remove/", "remove_logo", RemoveLogo),
            self.action_route("colour/remove/", "remove_accent", RemoveAccent),
            self.route("preview/", "preview", self.preview, READ_AND_WRITE),
        ]

    def preview(self, request: HttpRequest) -> HttpResponse:
        """What saving the form would give. It saves nothing."""
        look, refusal = ChangeBrand(request).look, ""
        typed = request.POST.get("accent", look.accent).strip()
        try:
            look = replace(look, accent=typed and clean_accent(typed))
        except Invalid:
            return HttpResponse(status=204)  # half typed, so the preview stays as it is
        if file := request.FILES.get("file"):
            try:
                logo = read_logo(file)
                look = replace(look, logo=logo.png, logo_ground=logo.ground)
            except Problem as problem:
                refusal = problem.sentence
        return render(request, "admin/brand.html#samples", {"look": look, "refusal": refusal})
