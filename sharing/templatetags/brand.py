from django import template

from sharing.links.brand import shown_look

register = template.Library()
register.simple_tag(shown_look)
