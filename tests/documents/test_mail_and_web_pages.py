import html
import re
from email.message import EmailMessage

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.markdown import render_markdown
from entities.documents.engine import Unreadable, texts
from entities.documents.engine.web import markdown, page
from tests.documents.office_files import SAMPLES, markers, saved, warnings_in, without_a_child

CONCEALING_PAGE = """<!doctype html><title>secrettitle</title>
<style>
  .off, :unknown-to-us, #gone > b { DISPLAY: /* not */ none }
  .tab { display: none } .tab.open { display: block } .forced { display: none !important }
  @media screen { .screen { visibility: hidden } } @media print { .paper { display: none } }
  @media (max-width: 600px) { .wide { display: none } } p::after { display: none }
  .dark { background: #123 } .light { color: #fff }
</style>
<script>secretscript</script><!-- secretcomment --><template>secrettemplate</template>
<p>shownplain <span hidden>secretattribute</span> showntail <input type=hidden value=secretinput>
<img alt=secretalt src=x><a title=secrettip href="javascript:secretcode">shownlink</a></p>
<b hidden><p>secretnested</p></b><p class=off>secretclass</p><p id=gone>shownparent <b>secretchild</b></p>
<p class=tab>secrettab</p><p class="tab open">showntab</p><p class=forced style="display:block">secretforced</p>
<p class=screen>secretscreen <i style="visibility:visible">shownagain</i></p><p class="paper wide">shownwide</p>
<div style="font-size:0">secrettiny <i style="font-size:2em">secretstill</i>
<i style="font-size:9pt">shownsized</i></div>
<p style="opacity:0">secretclear</p><p style="max-height:0;overflow:hidden">secretflat</p>
<p style="position:absolute;left:-9999px">secretfar</p><p style="color:transparent">secretink</p>
<p class=light>secretwhite</p><div class=dark><p class=light>shownwhite</p></div><dialog>secretdialog</dialog>
<pre>showncode <!-- secretremark --><span hidden>secretline</span></pre>
<table><tr><td>showncell<td hidden>secretcell<td>x<tr style="display:none"><td>secretrow<tr><td>y</table>
<ul><li>shownitem<!-- secretnote --></li><!-- secretbetween --><li hidden>secretitem</ul>"""


def as_read(text):
    return html.unescape(re.sub("<[^>]*>", "", render_markdown(text)))


def test_a_page_shows_only_what_a_browser_would(tmp_path):
    text = texts.read(saved(tmp_path, CONCEALING_PAGE.encode()), "html").text
    assert markers(text) == {word for word in markers(CONCEALING_PAGE) if word.startswith("shown")}
    assert set(warnings_in(tmp_path, CONCEALING_PAGE.encode(), "html")) == {"hidden_text", "comments"}
    assert warnings_in(tmp_path, (SAMPLES / "page.html").read_bytes(), "html") == {}


UNSEEN = [
    '<span style="background:#000">word</span>',
    '<span style="color:windowtext;background:black;mso-highlight:black">word</span>',
    '<p style="background:#111 none repeat scroll 0 0;background-image:none">word',
    "<table bgcolor=000000><td>word</table>",
    "<body text=#fdfdfd>word",
    '<p style="color:#fefefe">word',
    '<p style="color:hsl(210 50% 41%);background:#369">word',
    '<p style="color:red;background:currentcolor">word',
    '<p style="color:rgba(0,0,0,.01)">word',
    '<p style="background:rgb(0 0 0 / 95%)">word',
    '<div style="opacity:.2"><p style="opacity:20%">word',
    '<p style="-webkit-text-fill-color:#fff">word',
    '<p style="position:absolute;background:#000">word',
    '<a href="https://a.example" style="background:#00e">word</a>',
    '<style>:root{--paper:#fff}</style><p style="color:var(--paper)">word',
    '<div style="--a:var(--b);--b:255,255,255"><p style="--b:0,0,0;color:rgb(var(--a))">word',
    '<p style="color:var(--none, var(--neither, rgb(255,255,255)))">word',
    '<p style="--show:none;display:var(--show)">word',
    '<link rel=stylesheet href="https://fonts.example/a"><p style="color:#fff">word',
]
SEEN = [
    '<p style="color:#ccc">word',
    '<p style="color:yellow">word',
    '<p style="color:red;background:#090">word',
    '<p style="color:rgba(0,0,0,.38)">word',
    '<p style="background:rgba(0,0,0,.1);opacity:.6">word',
    '<p style="color:#fff;background:rgba(0,0,0,.6)">word',
    '<body bgcolor="#000" text=white>word',
    "<table bgcolor=1A2B3C><td><font color=FFFFFF>word</font></table>",
    '<p style="background:#000"><a href="https://a.example">word</a>',
    '<p style="background:#000"><mark>word</mark>',
    '<p style="background:url(a.png);background-color:#000">word',
    '<p style="color:#fff;background:linear-gradient(#123,#456)">word',
    '<p style="color:#fff;background:oklch(.3 .1 200)">word',
    '<div style="color:#fff"><p style="color:initial">word',
    "<div bgcolor=black>word</div>",
    '<style>:root{--ink:#fff}p{--ink:#222}</style><p style="color:var(--ink)">word',
    '<p style="--a:var(--b) var(--b);--b:var(--a) var(--a);color:var(--a)">word',
    '<link rel=stylesheet href=a.css><p style="background:#000">word',
    '<meta name=color-scheme content=dark><p style="background:#111">word',
    "<style>@media (prefers-color-scheme:dark){p{background:#000}}</style><p>word",
]


@pytest.mark.parametrize("source", UNSEEN + SEEN)
def test_words_are_read_where_they_stand_out_from_their_background(source):
    found = page.visible_in(source)
    assert ("word" in found.markdown, found.concealed["hidden_text"]) == (source in SEEN, source in UNSEEN)


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("<h2>Fees <i>due</i></h2>One<br>two<hr>", "## Fees *due*\n\nOne\ntwo\n\n---"),
        ("<ol start=3><li>a<ul><li>b</ul><li>c</ol>", "3. a\n   \n   - b\n4. c"),
        ("<s>not</s> $500<sup>1</sup>", "~~not~~ $500¹"),
        ("<a href='https://a.example/(b) c'>[Deck]</a>", r"[\[Deck\]](https://a.example/%28b%29%20c)"),
        ("<a href='https://a.example/x_y'>https://a.example/x_y</a>", "<https://a.example/x_y>"),
        (
            "<table><tr><th rowspan=2>A<th>B|C<tr><td>1<br>2</table>",
            "| A | B\\|C |\n| --- | --- |\n|  | 1<br>2 |",
        ),
        ("<table><tr><td><h1>Laid out</h1><td>by a table<tr><td>x</table>", "# Laid out\n\nby a table\n\nx"),
        ("<pre>```\n  *a*</pre><blockquote>1. b</blockquote>", "````\n```\n  *a*\n````\n\n> 1\\. b"),
        pytest.param("<font>" * 600 + "deep<!-- secret -->", "deep", id="never closed"),
    ],
)
def test_a_page_keeps_its_structure(source, expected):
    assert page.visible_in(source).markdown == expected


def test_a_page_reads_the_same_however_it_was_saved(tmp_path):
    for declared, encoding in [("koi8-r", "koi8-r"), ("koi8-r", "utf-8"), ("utf-8", "utf-16"), ("utf-16", "utf-8")]:
        assert page.read(saved(tmp_path, f"<meta charset={declared}>Договор".encode(encoding))).markdown == "Договор"


def test_a_page_that_is_too_long_is_not_read_in_part(tmp_path):
    content = b"<p class=a>secret" + b"<br>" * page.MOST_TAGS + b"<style>.a { display: none }</style>"
    with pytest.raises(Unreadable, match="300,000 tags"):
        page.read(saved(tmp_path, content))


@given(st.lists(st.sampled_from([*"\\`*_[]()<>~|#+=-!&;:.1a \n", "&amp;", "<br>", "https://a.example/"])).map("".join))
def test_signs_in_text_stay_text(text):
    assert as_read(markdown.of_text(text)).split() == text.split()
    assert as_read(page.visible_in(html.escape(text)).markdown).split() == text.split()


@without_a_child()
def test_the_sample_mail_is_decoded():
    assert texts.read(SAMPLES / "mail.eml", "mail").text == (
        "**From:** a@acme.example\n**To:** b@harbor.example\n**Subject:** Offer\n**Attachments:** terms.pdf\n\n---\n\n"
        "We accept the platypus offer of €12,500 for the Zürich office."
    )


def test_a_mail_shows_what_its_recipients_saw(tmp_path):
    mail, forwarded = EmailMessage(), EmailMessage()
    mail["From"], mail["Bcc"], mail["X-Note"] = "Zoë <z@acme.example>", "secretcopy@acme.example", "secretheader"
    mail["Subject"], mail["Date"] = "*Größe* [x](https://a.example)", "Tue, 02 Apr 2030 09:00:00 +0200"
    mail.set_content("secretpreview")
    mail.add_alternative("<p hidden>secretpreview</p>shownbody €5", subtype="html", charset="cp1252", cte="base64")
    mail.add_attachment("secretattached", filename="shownname.txt")
    forwarded["Bcc"] = "secretinner@acme.example"
    mail.add_attachment(forwarded)
    padded = re.sub(rb"(Encoding: .*)", rb"\1 ", sent := bytes(mail))
    for content in (sent, sent.replace(b"\n", b"\r\n"), b"\xef\xbb\xbf" + sent, padded):
        text = as_read(texts.read_here(saved(tmp_path, content), "mail").text)
        assert markers(text) == {"shownbody", "shownname"}
        for part in (mail["From"], mail["Subject"], "02 Apr 2030", "€5"):
            assert part in text
    assert set(warnings_in(tmp_path, bytes(mail), "mail")) == {"attachments", "blind_copies", "hidden_text"}


@without_a_child()
def test_broken_headers_are_not_shown_as_the_body(tmp_path):
    with pytest.raises(Unreadable, match="damaged"):
        texts.read(saved(tmp_path, b"Subject: a\nbroken line\nBcc: secretcopy@acme.example\n\nHello"), "mail")
