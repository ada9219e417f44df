"""Names for annotations that Python 3.10 lacks, in a form that `typing.get_type_hints` can read."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from typing_extensions import Self
else:
    try:
        from typing import Self
    except ImportError:
        from typing import Any as Self

__all__ = ["Self"]
