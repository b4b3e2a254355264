"""Accounts: making them, and what each may do on the site."""

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import IntegrityError, transaction

from ptcoord.models import User
from ptcoord.problems import InputError, Problem
from ptcoord.selectors.viewers import Viewer
from ptcoord.services import audit

_AUDITED = ("email", "name", "is_administrator", "may_start_comparisons")


def create_account(
    actor: Viewer | User | None,
    email: str,
    *,
    name: str = "",
    password: str | None = None,
    is_administrator: bool = False,
    may_start_comparisons: bool = False,
) -> User:
    """The caller decides who may. Without a password, the account opens through a reset link.

    The entry joins the site's audit chain even for a Viewer: an account outlives a comparison,
    whose auditors must not learn the address.
    """
    user = User(
        email=email.strip().lower(),
        name=name.strip(),
        is_administrator=is_administrator,
        may_start_comparisons=may_start_comparisons,
    )
    _check_address(user.email)
    if password is not None:
        check_password(user, password)
    user.set_password(password)
    with transaction.atomic():
        try:
            user.save()
        except IntegrityError:
            raise InputError(f"{user.email} already has an account.", column="email") from None
        author = actor.user if isinstance(actor, Viewer) else actor
        audit.record(author, "account.created", user, after=audit.values(user, _AUDITED))
    return user


def _check_address(email: str) -> None:
    try:
        validate_email(email)
    except ValidationError:
        raise InputError(f"“{email}” is not an e-mail address.", column="email") from None


def check_password(user: User, password: str) -> None:
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise InputError(Problem(each, column="password") for each in error.messages) from None
