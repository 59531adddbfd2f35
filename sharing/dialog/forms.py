from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from typing import Any, cast

from django import forms
from django.http import QueryDict

from accounts.tenants import clean_email
from core.address_lists import split_addresses
from core.errors import Problem, invalid
from core.forms import JSONField, ServiceForm
from core.moments import MomentField
from core.text import as_uuid
from entities.models import Link, ShareRole, Visibility
from sharing.access_requests.forms import MessageForm
from sharing.decisions import MOST_MESSAGE
from sharing.links.terms import LINK_ROLES, MOST_RECIPIENTS, LinkOptions, Terms, default_lifetime
from sharing.outside import LinkRules

PRESETS = {1: "In 24 hours", 7: "In 7 days", 30: "In 30 days"}
PLAIN_OPTIONS = ("name", "role", "allowed_emails", "allow_download", "watermark", "include_files", "offers_workspace")
UPLOAD_OPTIONS = ("allow_upload", "upload_only", "most_uploads", "most_upload_mb")


class AddShareForm(ServiceForm):
    who = forms.CharField(required=False, max_length=5_000)
    team_id = forms.UUIDField(required=False)
    email = forms.CharField(required=False, max_length=254)
    role = forms.ChoiceField(choices=ShareRole.choices)
    note = forms.CharField(required=False, max_length=MOST_MESSAGE)


@dataclass(frozen=True)
class Chip:
    """Someone picked from the list. The page sends the three parts with a space between."""

    field: str
    value: str
    label: str

    @classmethod
    def all_in(cls, sent: QueryDict) -> list["Chip"]:
        return [cls(*parts) for each in sent.getlist("picked") if len(parts := each.split(" ", 2)) == 3]

    @property
    def who(self) -> dict[str, Any]:
        team_id = as_uuid(self.value) if self.field == "team_id" else None
        return {"team_id": team_id} if team_id else {"email": clean_email(self.value, "who")}


class ChangeShareForm(ServiceForm):
    role = forms.ChoiceField(choices=ShareRole.choices, required=False)
    expires_at = MomentField(required=False)


class VisibilityForm(ServiceForm):
    visibility = forms.ChoiceField(choices=Visibility.choices)


def grantees_of(values: dict[str, Any], chips: Sequence[Chip] = ()) -> list[dict[str, Any]]:
    """Whoever was picked from the list, and the full addresses that were typed or pasted."""
    if named := {name: values[name] for name in ("team_id", "email") if values.get(name)}:
        return [named]
    typed = values.get("who", "")
    if "@" not in typed and (typed or not chips):
        raise invalid("who", "Pick someone from the list, or type their full e-mail address.")
    found = [*(chip.who for chip in chips), *({"email": clean_email(each, "who")} for each in split_addresses(typed))]
    distinct = list({str(who): who for who in found}.values())
    if len(distinct) > MOST_RECIPIENTS:
        raise invalid("who", f"Add at most {MOST_RECIPIENTS} people at a time.")
    return distinct


class AddressListField(forms.CharField):
    def clean(self, value: Any) -> list[str]:
        return split_addresses(super().clean(value))


class SendForm(MessageForm):
    recipients = AddressListField(label="To", help_text="E-mail addresses, with commas between.")
    field_order = ["recipients", "message"]


class LinkForm(MessageForm):
    name = forms.CharField(required=False, max_length=100, help_text="For you. Visitors do not see it.")
    role = forms.ChoiceField(label="Access", choices=[(role.value, role.label) for role in LINK_ROLES])
    ends = forms.ChoiceField(label="Ends")
    expires_at = MomentField(
        required=False, label="Last day", widget=forms.TextInput({"type": "date", "data-day-end": ""})
    )
    password = forms.CharField(
        required=False,
        strip=False,
        label="Passcode",
        widget=forms.TextInput({"autocomplete": "off", "spellcheck": "false"}),
    )
    remove_password = forms.BooleanField(required=False, label="Remove the passcode")
    allowed_emails = AddressListField(
        required=False,
        label="Only for these addresses or domains",
        help_text="Such as ann@client.com, client.com. Visitors prove theirs with a mailed code.",
    )
    allow_download = forms.BooleanField(required=False, label="Allow downloads")
    watermark = forms.BooleanField(
        required=False,
        label="Watermark each page",
        help_text="With the time, and the reader\u2019s address if the link asks for it. Downloads become marked PDFs.",
    )
    include_files = forms.BooleanField(required=False, label="Show records\u2019 attachments")
    has_agreement = forms.BooleanField(required=False, label="Ask visitors to accept an agreement first")
    agreement = forms.CharField(
        required=False,
        label="Its words",
        widget=forms.Textarea({"rows": 6, "dir": "auto"}),
        help_text="Markdown works here. If you change them, everyone is asked again.",
    )
    allow_upload = forms.BooleanField(
        required=False,
        label="Take files from visitors",
        help_text="Colleagues see them. Other outsiders do not, until you say so.",
    )
    upload_only = forms.BooleanField(required=False, label="Show nothing of what the folder holds")
    most_uploads = forms.IntegerField(required=False, label="Most files in all")
    most_upload_mb = forms.IntegerField(required=False, label="Largest file, in MB")
    recipients = AddressListField(
        required=False, label="Mail it to", widget=forms.TextInput({"placeholder": "Addresses, with commas between"})
    )
    note = forms.CharField(
        required=False, max_length=MOST_MESSAGE, label="Message in that mail", widget=forms.Textarea({"rows": 2})
    )
    offers_workspace = forms.BooleanField(required=False, label="Offer \u201cRequest access to this workspace\u201d")
    shown = JSONField(required=False, widget=forms.HiddenInput)

    def __init__(self, data: Any, rules: LinkRules, link: Link | None, initial: dict[str, Any]) -> None:
        super().__init__(data, initial=initial, auto_id="link-%s")
        self.needs_passcode = rules.needs_passcode
        self.link, ends = link, cast(forms.ChoiceField, self.fields["ends"])
        presets = {**PRESETS, **({rules.most_days: f"In {rules.most_days} days"} if rules.most_days > 1 else {})}
        choices = [(str(days), presets[days]) for days in sorted(presets) if not 0 < rules.most_days < days]
        choices += [("date", "On a date"), *([] if rules.most_days else [("never", "Never")])]
        ends.choices = [("keep", "As it is"), *choices] if link else choices
        self.initial = {"ends": str(default_lifetime(rules).days), "allow_download": True, **initial}
        self.initial |= {"most_uploads": Terms.most_uploads, "most_upload_mb": Terms.most_upload_mb}
        advice = "Required here. " if rules.needs_passcode else "Optional. "
        self.fields["password"].help_text = f"{advice}Tell it to them yourself: it is never mailed or shown again."
        if link:
            self.initial = {
                **{name: getattr(link, name) for name in (*PLAIN_OPTIONS, *UPLOAD_OPTIONS)},
                "ends": "keep",
                "allowed_emails": ", ".join(link.allowed_emails),
                "has_agreement": bool(link.agreement),
                "agreement": link.agreement or initial.get("agreement", ""),
            }
            self.initial["shown"] = dict(self.initial)
            if link.passcode_hash:
                self.fields["password"].label, self.fields["password"].help_text = (
                    "New passcode",
                    "Leave it empty to keep the one it has.",
                )

    @property
    def shows_more(self) -> bool:
        """Whether the folded options start open, because something in them is set or wrong."""
        folded = ("allowed_emails", "watermark", "include_files", "has_agreement", "allow_upload", "offers_workspace")
        is_set = not self["allow_download"].value() or any(self[name].value() for name in folded)
        return bool(self.errors or self.needs_passcode or is_set or (self.link and self.link.passcode_hash))

    def require_watermark(self) -> None:
        self.initial["watermark"] = self.fields["watermark"].disabled = True
        self.fields["watermark"].label = "Watermark each page (required here)"

    def clean(self) -> dict[str, Any]:
        if self.cleaned_data.get("ends") == "date" and not (self.cleaned_data.get("expires_at") or self.errors):
            self.add_error("expires_at", "Choose a day.")
        if self.cleaned_data.get("has_agreement") and not self.cleaned_data.get("agreement"):
            self.add_error("agreement", "Write the words that visitors must accept.")
        return self.cleaned_data

    def options(self) -> LinkOptions:
        data = self.cleaned_data
        options = {name: data[name] for name in PLAIN_OPTIONS if self._was_set(name)}
        options |= {name: data[name] for name in UPLOAD_OPTIONS if self._was_set(name) and data[name] is not None}
        if not data["allow_upload"] and self._was_set("allow_upload"):
            options["upload_only"] = False
        if self._was_set("has_agreement") or self._was_set("agreement"):
            options["agreement"] = data["agreement"] if data["has_agreement"] else ""
        if data["ends"] != "keep":
            fixed = {"never": None, "date": data["expires_at"]}
            options["expires_at"] = fixed[data["ends"]] if data["ends"] in fixed else timedelta(days=int(data["ends"]))
        if data["password"] or data["remove_password"]:
            options["password"] = data["password"]
        return cast(LinkOptions, options)

    def _was_set(self, name: str) -> bool:
        """What was left as it was shown must not undo what someone else has set meanwhile."""
        shown = self.cleaned_data["shown"]
        if not isinstance(shown, dict) or name not in shown or self.fields[name].disabled:
            return True
        typed = self[name].data
        if isinstance(typed, bool):
            return typed is not shown[name]
        return str(typed or "").replace("\r\n", "\n") != str(shown[name])

    def show(self, problem: Problem) -> None:
        if "expiresAt" in problem.fields and self.cleaned_data["ends"] != "date":
            self.add_error("ends", problem.sentence)
        else:
            super().show(problem)
