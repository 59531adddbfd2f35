from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods

from accounts.auth import caller_of
from accounts.principal import Principal
from accounts.sign_in import events, recovery, two_step
from accounts.sign_in.pages import awaited_second_step, start_again


@require_http_methods(["GET", "POST"])
def ask(request: HttpRequest) -> HttpResponse:
    """For someone who has passed the first step, or is still signed in somewhere."""
    if user := caller_of(request).user:
        origin = events.origin_of(request, "session")
    elif stage := awaited_second_step(request):
        user, origin = stage.login.user, events.origin_of_login(request, stage.login.signal_kwargs)
    else:
        return start_again(request)
    if not two_step.is_on(user):
        return redirect("security")
    if request.method == "POST":
        recovery.ask(actor=Principal(user_id=user.id), origin=origin)
        return render(request, "sign_in/recovery_asked.html", {"account": user})
    context = {"needs_operator": recovery.needs_operator(user), "is_signed_in": origin.method == "session"}
    return render(request, "sign_in/recovery_ask.html", context)


@require_http_methods(["GET", "POST"])
def finish(request: HttpRequest, token: str) -> HttpResponse:
    """Opening the link changes nothing, since mail scanners open links too."""
    if request.method == "POST":
        recovery.finish(token, origin=events.origin_of(request, "mail"))
        messages.success(request, "Two-step sign-in is off. Set it up again with your new device.")
        return redirect("security")
    return render(request, "sign_in/recovery_finish.html", {"progress": recovery.progress(token)})
