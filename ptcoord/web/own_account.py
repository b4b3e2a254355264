"""A person's own name, password and two-step sign-in."""

from base64 import b32encode
from textwrap import wrap

import segno
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.views.decorators.cache import never_cache
from django_otp.util import random_hex

from ptcoord.models import User
from ptcoord.services import accounts, passwords, two_step
from ptcoord.web import account_forms, authentication
from ptcoord.web.access import signed_in
from ptcoord.web.forms import errors_on, posted
from ptcoord.web.rate_limits import rate_limited

_NEW_KEY = "two_step_key"

_checks_password = rate_limited("current-password", 20, minutes=15, posts_only=True)


def _done(request: HttpRequest, message: str) -> HttpResponse:
    messages.success(request, message)
    return redirect("own-account")


def own_account(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    form = account_forms.NameForm(initial={"name": user.name}, **posted(request))
    if form.is_valid():
        accounts.rename(user, form.cleaned_data["name"])
        return _done(request, "Your name is saved.")
    return render(request, "accounts/own.html", {"form": form})


@_checks_password
def change_password(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    form = account_forms.ChangePasswordForm(user, **posted(request))
    if form.is_valid():
        with errors_on(form):
            passwords.change(user, form.cleaned_data["password"])
            update_session_auth_hash(request, user)
            return _done(request, "Your password is changed, and other browsers are signed out.")
    return render(request, "accounts/change_password.html", {"form": form})


@never_cache
@_checks_password
def switch_two_step(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    return _turn_off(request, user) if user.two_step else _turn_on(request, user)


def _turn_on(request: HttpRequest, user: User) -> HttpResponse:
    key = request.session.setdefault(_NEW_KEY, random_hex(20))
    form = account_forms.TurnOnTwoStepForm(user, **posted(request))
    if form.is_valid():
        with errors_on(form):
            two_step.turn_on(user, key, form.cleaned_data["code"])
            del request.session[_NEW_KEY]
            authentication.accept_code(request, user)
            return _done(request, "Two-step sign-in is on.")
    device = two_step.candidate(user, key)
    context = {
        "form": form,
        "qr_code": segno.make(device.config_url).svg_data_uri(scale=4, light="#fff"),
        "key": " ".join(wrap(b32encode(device.bin_key).decode(), 4)),
    }
    return render(request, "accounts/two_step_on.html", context)


def _turn_off(request: HttpRequest, user: User) -> HttpResponse:
    # A second click on "Turn on" arrives here, with the right password.
    if "code" in request.POST:
        return redirect("own-account")
    form = account_forms.CurrentPasswordForm(user, **posted(request))
    if form.is_valid():
        two_step.turn_off(user, user)
        return _done(request, "Two-step sign-in is off.")
    return render(request, "accounts/two_step_off.html", {"form": form})


urlpatterns = [
    path("account/", own_account, name="own-account"),
    path("account/password/", change_password, name="password_change"),
    path("account/two-step/", switch_two_step, name="two-step"),
]
