import re

from support.shared import ROOT


def test_the_readme_s_tables_are_rows_of_the_page_that_the_benchmarks_write():
    quoted = re.search(r"^## Figures$(.*?)^## ", (ROOT / "README.md").read_text(), re.MULTILINE | re.DOTALL)[1]
    rows = [line for line in quoted.splitlines() if line.startswith("|")]
    assert rows and not set(rows) - set((ROOT / "docs/figures.md").read_text().splitlines())
