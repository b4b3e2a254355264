"""The administrator's pages of accounts."""

from django.conf import settings
from django.contrib import messages
from django.core.paginator import Paginator
from django.forms import model_to_dict
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.views.decorators.cache import never_cache

from ptcoord.problems import InputError
from ptcoord.selectors.accounts import account, accounts, require_administrator
from ptcoord.services import accounts as service
from ptcoord.services import two_step
from ptcoord.web.access import signed_in
from ptcoord.web.account_forms import AccountForm, NewAccountForm
from ptcoord.web.forms import errors_on, posted


def list_accounts(request: HttpRequest) -> HttpResponse:
    search = request.GET.get("q", "").strip()
    page = Paginator(accounts(signed_in(request), search), 100).get_page(request.GET.get("page"))
    return render(request, "accounts/list.html", {"page": page, "search": search})


@never_cache
def add_account(request: HttpRequest) -> HttpResponse:
    administrator = signed_in(request)
    require_administrator(administrator)
    form = NewAccountForm(initial={"may_start_comparisons": True}, **posted(request))
    if form.is_valid():
        with errors_on(form):
            email = form.cleaned_data["email"]
            if link := service.add(administrator, **form.cleaned_data):
                return _link_to_pass_on(request, "Account added", email, link)
            messages.success(request, f"{email} is being sent a link to choose a password.")
            return redirect("accounts")
    return render(request, "accounts/add.html", {"form": form})


@never_cache
def edit_account(request: HttpRequest, account_id: int) -> HttpResponse:
    administrator = signed_in(request)
    user = account(administrator, account_id)
    if "clear_two_step" in request.POST:
        two_step.turn_off(administrator, user)
        messages.success(request, f"{user.email} now signs in with a password alone.")
        return redirect("account", user.pk)
    if "reset_link" in request.POST:
        try:
            link = service.reset_link(administrator, user.pk)
        except InputError as error:
            messages.error(request, str(error))
            return redirect("account", user.pk)
        return _link_to_pass_on(request, "Link for a new password", user.email, link)
    form = AccountForm(initial=model_to_dict(user, AccountForm.base_fields), **posted(request))
    if form.is_valid():
        with errors_on(form):
            service.change(administrator, user.pk, **form.cleaned_data)
            messages.success(request, f"The account of {user.email} is saved.")
            stepped_down = user == administrator and not form.cleaned_data["is_administrator"]
            return redirect("home" if stepped_down else "accounts")
    context = {"form": form, "account": user, "sends_mail": bool(settings.MAIL_SERVER)}
    return render(request, "accounts/edit.html", context)


def _link_to_pass_on(request: HttpRequest, title: str, email: str, link: str) -> HttpResponse:
    return render(request, "accounts/link.html", {"title": title, "email": email, "link": link})


urlpatterns = [
    path("site/accounts/", list_accounts, name="accounts"),
    path("site/accounts/add/", add_account, name="add-account"),
    path("site/accounts/<int:account_id>/", edit_account, name="account"),
]
