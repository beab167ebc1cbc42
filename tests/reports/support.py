import json
import re


def figures_in(html):
    """Each figure by its label; of several with one label, the last."""
    found = re.findall(
        r'aria-label="([^"]*)"[^>]*></div>\s*<script type="application/json">(.*?)</script>', html
    )
    return {label: json.loads(text) for label, text in found}


def trace(figure, name):
    return next(trace for trace in figure["data"] if trace.get("name") == name)


def assert_all_drawn(page):
    marks = page.evaluate(
        "[...document.querySelectorAll('.plot')].map(p => p.querySelectorAll('.trace path').length)"
    )
    assert marks
    assert min(marks) > 0
