import io

import pytest
from openpyxl import Workbook

from solver import InputError
from solver.formats import ImportOptions, import_files


def imported(*contents, name="data.csv", **options):
    """Import one file's text or bytes, or several (name, content) pairs."""
    files = [each if isinstance(each, tuple) else (name, each) for each in contents]
    files = [(name, data.encode() if isinstance(data, str) else data) for name, data in files]
    return import_files(files, ImportOptions(**options))


def network_of(*contents, **options):
    return imported(*contents, **options).network


def notes_of(*contents, **options):
    return "\n".join(imported(*contents, **options).notes)


def refusal(*contents, **options):
    with pytest.raises(InputError) as caught:
        imported(*contents, **options)
    return str(caught.value)


def pairs(network):
    return {"-".join(sorted(link.ends)): link for link in network.links}


def workbook(change=None, **sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    if change:
        change(book)
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()
