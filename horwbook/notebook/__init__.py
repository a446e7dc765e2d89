"""What a running chapter calls.

Reading a declaration imports this package, so it loads no numerical library. The modules `claims`,
`peaks` and `prose` do, and are imported by name.
"""

from horwbook.notebook import kinds
from horwbook.notebook.chapter import Chapter, sweep_grid

__all__ = ["Chapter", "kinds", "sweep_grid"]
