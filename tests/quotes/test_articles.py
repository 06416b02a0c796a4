import pytest

from airsel.catalog import CatalogError, default_catalog, load_catalog
from airsel.catalog.part_numbers import part_index
from airsel.quotes.articles import look_up
from airsel.selection.validation.loading import RequestError

pytestmark = pytest.mark.usefixtures("priced")


@pytest.mark.parametrize(
    ("named", "kind", "name", "price"),
    [
        ({"model": "220 dbb"}, "unit", "220DBB", "11000.30"),
        ({"model": "dual 16E475"}, "unit", "dual 16E475", None),
        ({"model": "16E475", "elements": 2}, "unit", "dual 16E475", None),
        ({"part_number": "146300"}, "part", "Element", "9800.10"),
        ({"part_number": "146300KM"}, "part", "Element", None),  # a variant may cost more
        ({"part_number": "416751 07"}, "part", "Outer Apply Spring", "12.35"),
        ({"part_number": "vk12"}, "item", "Valve kit", "385.55"),
    ],
)
def test_it_finds_what_a_line_names(named, kind, name, price):
    found, article = look_up(default_catalog(), named)
    assert (found, article["name"], article["price"]) == (kind, name, price)


def test_every_part_number_of_the_catalog_can_be_quoted():
    for uses in part_index(default_catalog()).values():
        for use in uses:
            _, article = look_up(default_catalog(), {"part_number": use.part_number, "model": use.unit.model})
            assert article["part_number"] == use.part_number


@pytest.mark.parametrize(
    ("named", "field"),
    [
        ({"model": "221DBB"}, "model"),
        ({"model": "220DBB", "elements": 3}, "elements"),
        ({"model": "16E475", "arrangement": "E999"}, "arrangement"),
        ({"part_number": "000001"}, "part_number"),
        ({"part_number": "146300", "model": "215DBB"}, "model"),
    ],
)
def test_it_names_the_field_that_finds_nothing(named, field):
    with pytest.raises(RequestError) as refusal:
        look_up(default_catalog(), named)
    assert list(refusal.value.errors) == [field]


@pytest.mark.parametrize(
    ("rows", "column"),
    [
        ("A-1,Kit,5,USD\na1,Other kit,6,USD", "part_number"),
        ("146300,Our element,5,USD", "part_number"),
        ("A-1,,5,USD", "description"),
        ("A-1,Kit,5,EUR", "currency"),
    ],
)
def test_a_fault_in_the_sites_items_names_its_column(tmp_path, rows, column):
    (tmp_path / "prices.csv").write_text("part_number,price,currency\n416059,1,USD\n")
    (tmp_path / "items.csv").write_text(f"part_number,description,price,currency\n{rows}\n")
    with pytest.raises(CatalogError) as refusal:
        load_catalog(tmp_path)
    assert [(fault.file, fault.column) for fault in refusal.value.faults] == [("items.csv", column)]
