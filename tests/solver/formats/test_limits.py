import io
import tracemalloc
import zipfile
from functools import cache

import pytest

import solver
from solver.formats import limits
from tests.solver.formats.support import refusal, workbook

ENTITIES = "".join(f'<!ENTITY e{n} "{f"&e{n - 1};" * 10 if n else "ha"}">' for n in range(12))


def with_sheet(write):
    output = io.BytesIO()
    old = zipfile.ZipFile(io.BytesIO(workbook(Towns=[["name"]])))
    with old, zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new:
        for name in sorted(old.namelist(), key=lambda name: name.endswith("sheet1.xml")):
            with new.open(name, "w") as part:
                part.writelines(write if name.endswith("sheet1.xml") else [old.read(name)])
    return output.getvalue()


@cache
def zip_bomb():
    return with_sheet([bytes(10**6)] * (limits.UNPACKED_BYTES // 10**6 + 1))


def zip_bomb_that_understates_its_size():
    data = zip_bomb()
    size = data.rindex(b"PK\x01\x02") + 24
    return data[:size] + (500).to_bytes(4, "little") + data[size + 4 :]


CASES = {
    "entities in GraphML": (lambda: f"<!DOCTYPE graphml [{ENTITIES}]><graphml>&e11;</graphml>", "XML entities"),
    "entities in XLSX": (lambda: with_sheet([f"<!DOCTYPE a [{ENTITIES}]><a>&e11;</a>".encode()]), "XML entities"),
    "zip bomb": (zip_bomb, "200,000,000 bytes unpacked"),
    "understated zip bomb": (zip_bomb_that_understates_its_size, "damaged"),
    "far column": (lambda: with_sheet([b'<a><row><c r="XFD9"><v>1</v></c></row></a>']), "1,000 columns"),
    "deep JSON": (lambda: '{"nodes": ' + "[" * 100_000, "64 levels of nesting"),
    "deep GraphML": (lambda: "<graphml>" + "<a>" * 100_000, "64 levels of nesting"),
    "deep GML": (lambda: "graph [ " * 100_000, "64 levels of nesting"),
    "declared Steiner nodes": (lambda: "SECTION Graph\nNodes 999999999\n", "200,000 nodes"),
    "declared clients": (lambda: "5 999999999\n", "200,000 nodes"),
    "declared costs": (lambda: "90000 90000\n", "10,000,000 values"),
    "wide table": (lambda: "x,y" + ",a" * 2000 + "\n1,2\n", "1,000 columns"),
}


@pytest.mark.parametrize("case", CASES)
def test_a_bomb_is_refused_in_little_memory(case):
    make, message = CASES[case]
    content = make()

    tracemalloc.start()
    try:
        said = refusal(content, name="bomb")
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()

    assert message in said
    assert peak < 20e6


@pytest.mark.parametrize(
    ("limit", "text"),
    [
        ("NODES", "name,x,y\na,1,1\nb,2,2\nc,3,3\n"),
        ("NODES", "graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ] ]"),
        ("LINKS", "from,to\na,b\nb,c\nc,a\n"),
    ],
)
def test_too_many_nodes_or_links_are_refused(limit, text, monkeypatch):
    monkeypatch.setattr(limits, limit, 2)

    assert f"more than 2 {limit.lower()}" in refusal(text)


def test_a_network_file_with_too_many_nodes_is_refused():
    assert "more than 200,000 nodes" in refusal('{"nodes": [' + "{}," * limits.NODES + "{}]}")


def test_a_huge_file_is_refused_without_being_read(tmp_path):
    with open(tmp_path / "huge.csv", "wb") as file:
        file.truncate(limits.FILE_BYTES + 1)

    with pytest.raises(solver.InputError, match=r"huge\.csv: it is larger than 100 MB"):
        solver.read(tmp_path / "huge.csv")
