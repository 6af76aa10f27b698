"""Record arrays, which let compiled code say `link.uses` and pass one array in place of many."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

Record = Any  # Kernels read a field as an attribute. So can Python, but `record["field"]` is quicker there.
Records = NDArray[Any]

NONE = -1  # in place of the number of a link, site, label or client


def record_type(**fields: Any) -> np.dtype[Any]:
    return np.dtype((np.record, np.dtype(list(fields.items()), align=True)))


def new_record(kind: np.dtype[Any]) -> Record:
    """A record of zeros. Kernels receive it by reference, so they can change it."""
    return np.zeros(1, kind)[0]
