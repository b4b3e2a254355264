"""Filters and tags that every template has."""

from django import template

from ptcoord import formatting

register = template.Library()

register.filter(formatting.day)
register.filter(formatting.entered)
register.filter(formatting.fixed)
register.filter(formatting.matched)
register.filter(formatting.plain)
register.filter(formatting.significant)
