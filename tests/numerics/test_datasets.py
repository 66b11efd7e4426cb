import subprocess
import sys
import zipfile

import numpy as np
import pytest

from support import ROOT, shared_grid
from xladdin import datasets
from xladdin.errors import InputError


@pytest.mark.parametrize("name", ["taylor_ashe", "raa", "au_cat_costs", "au_cat_counts"])
def test_tables_match_the_reference_files(name):
    header, *rows = shared_grid(f"{name}.csv")
    table = getattr(datasets, name)()
    assert [table.corner, *table.columns] == header
    np.testing.assert_array_equal(np.c_[table.rows, table.values], np.array(rows, dtype=float))


def test_solvency2_is_the_directive_s_matrix():
    matrix = datasets.solvency2()
    assert matrix.rows == matrix.columns == ("Market", "Default", "Life", "Health", "Non Life")
    assert matrix.values[4].tolist() == [0.25, 0.5, 0, 0, 1]


@pytest.mark.parametrize("stress", [1, 2, 3])
def test_a_stressed_matrix_is_another_symmetric_one(stress):
    values = datasets.solvency2(stress).values
    assert (values == values.T).all()
    assert (values != datasets.solvency2().values).any()


def test_an_unknown_stress_is_refused():
    with pytest.raises(InputError, match="at most 3"):
        datasets.solvency2(4)


def test_data_load_from_a_zip(tmp_path):
    archive = tmp_path / "xladdin.zip"
    with zipfile.ZipFile(archive, "w") as file:
        for pattern in ("*.py", "*.csv"):
            for path in (ROOT / "xladdin").rglob(pattern):
                file.write(path, path.relative_to(ROOT))
    script = (
        "import sys; sys.path.insert(0, sys.argv[1]); from xladdin import datasets; "
        "print('xladdin.zip' in datasets.__file__, datasets.raa().values[0, 0])"
    )
    printed = subprocess.check_output([sys.executable, "-c", script, archive], text=True)
    assert printed.split() == ["True", "5012.0"]
