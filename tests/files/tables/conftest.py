import pytest

from tests.files.tables.books import Book


@pytest.fixture
def book(tmp_path):
    return Book(tmp_path)
