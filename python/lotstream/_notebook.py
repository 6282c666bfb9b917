"""Shows a page inside a notebook."""

import html

# Jupyter drops an output that is much larger, and saves each one in the notebook.
_MOST_CHARACTERS = 20_000_000
_STYLE = "box-sizing:border-box; width:100%; height:640px; border:1px solid #ccc; background:#fff; resize:vertical"

# Links within the page would otherwise lead to the notebook's own address.
_BASE = '<base href="about:srcdoc">'
# Opens at the chart. `scrollIntoView` would move the notebook too. A frame may get its size late.
_TO_THE_CHART = """<script>
new ResizeObserver((_, observer) => {
  if (innerHeight === 0) return;
  observer.disconnect();
  const top = document.getElementById("plan-section").getBoundingClientRect().top;
  scrollBy(0, top - document.querySelector("nav").offsetHeight);
}).observe(document.documentElement);
</script>"""


def frame(page: str, title: str, *, at_the_chart: bool = False) -> str | None:
    """In a frame of its own, where its ids, styles and scripts meet neither the notebook's nor another page's.

    `None` if it is too large, so that the notebook shows text instead.
    """
    if len(page) > _MOST_CHARACTERS:
        return None
    page = page.replace("<head>", f"<head>{_BASE}", 1)
    if at_the_chart:
        before, end, after = page.rpartition("</body>")
        page = before + _TO_THE_CHART + end + after
    return (
        f'<iframe title="{html.escape(title)}" sandbox="allow-scripts" style="{_STYLE}" '
        f'srcdoc="{html.escape(page)}"></iframe>'
    )
