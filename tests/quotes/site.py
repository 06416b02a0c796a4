"""A site's price list and items. The prices are made up for the tests."""

from tests.services.portal.browsing import PRESS

BRAKE = PRESS  # the catalog's example, which takes a 220DBB
# A 220DBB is its element and its gear.
PRICES = {"146300": "9800.10", "416059": "1200.20", "416751-07": "12.35"}
ITEMS = {"VK-12": "385.55", "START-UP": "1200.00"}


def write_site(folder, prices=PRICES):
    folder.mkdir(exist_ok=True)
    rows = "".join(f"{number},{price},USD,21\n" for number, price in prices.items())
    (folder / "prices.csv").write_text("part_number,price,currency,lead_time_days\n" + rows)
    (folder / "items.csv").write_text(
        "part_number,description,price,currency\n"
        f"VK-12,Valve kit,{ITEMS['VK-12']},USD\nSTART-UP,Commissioning,{ITEMS['START-UP']},USD\n"
    )
    return folder
