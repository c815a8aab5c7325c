"""Today's routes, events and drivers' names, as a dispatcher gives them and reads them."""

import csv
import json
import zipfile
from pathlib import Path

import openpyxl
import pytest

from alns_gvrp import InputError, read, read_events, read_plan
from tests.support.command import invoke

INSTANCE = """
format = "alns-gvrp-instance/1"
customers = "orders.csv"
fuels = [{ id = "diesel", unit = "L", price = 0, co2_kg = 2 }]
depots = [{ id = "dc", x = 0, y = 0, open = "07:00" }]
travel = { speed_kmh = 60 }
rules = { late_cost_per_hour = 1 }
"""
VEHICLE = """
[[vehicles]]
id = "{}"
count = 1
capacity = 20
cost_per_km = 1
latest_departure = "07:00"
tanks = {{ diesel = 100 }}
consumption = {{ per_100km = {{ diesel = [10, 10] }} }}
"""
HEADER = "Order,x (km),y (km),Weight (kg),Service (min),Latest"
ORDERS = ["e1,30,0,10,10,7:35", "e2,60,0,10,10,8:15", "w1,-30,0,10,10,7:35", "w2,-60,0,10,10,12:00"]
ROUNDS = ["1,1,Ana", "2,2,=Ben", "2,1,=Ben", "1,2,Ana"]


def write_orders(more_headers, more_cells, name="orders.csv"):
    rows = map(",".join, zip([HEADER, *ORDERS], [more_headers, *more_cells], strict=True))
    Path(name).write_text("\n".join(rows))


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    """Today each van crosses the depot once, for 360 km where 240 would do."""
    monkeypatch.chdir(tmp_path)
    Path("day.toml").write_text(INSTANCE + VEHICLE.format("T 1") + VEHICLE.format("T2"))
    write_orders("Route,Seq,Driver", ROUNDS)


def solve(*flags, status=0):
    result = invoke("solve", "day.toml", "--iterations", "10", "--threads", "1", *flags)
    assert result.exit_code == status, result.output
    return " ".join(result.output.split())


def morning(*outputs):
    return solve("--initial", "orders.csv", *(flag for each in outputs for flag in ("-o", each)))


def test_todays_routes_are_priced_and_the_saving_is_stated():
    """In the terminal, the workbook and the page."""
    assert "distance 360.00" in invoke("check", "day.toml", "orders.csv").output
    printed = morning("plan.xlsx", "plan.html")
    for line in "Distance (km) 360.0 240.0 120.0 33.3%", "Hours 6.7 4.7 2.0", "CO2 (kg) 72.0 48.0":
        assert line in printed
    rows = [row[:4] for row in openpyxl.load_workbook("plan.xlsx")["Summary"].values]
    assert ("Distance (km)", 360, 240, 120) in rows
    assert '"360.0","240.0","120.0"' in Path("plan.html").read_text().replace(", ", ",")


def test_todays_routes_may_come_from_another_list_of_the_same_orders():
    """A truck's name tells its type, and an order without a route is unserved."""
    write_orders("Truck,Stop order", ["t2,2", "t2,1", ",", "T1,1"], "today.csv")
    plan = read_plan("today.csv", read("day.toml"))
    routes = [(each.vehicle, [stop.id for stop in each.stops[1:-1]]) for each in plan.routes]
    assert routes == [("T2", ["e2", "e1"]), ("T 1", ["w2"])]
    assert [each.id for each in plan.unserved] == ["w1"]
    write_orders("Truck,Stop order", ["t2,first", "t2,1", ",", "T1,1"], "today.csv")
    with pytest.raises(InputError, match=r"row 2, column 'Stop order': .* not 'first'"):
        read_plan("today.csv", read("day.toml"))


def test_a_truck_column_alone_requires_the_vehicle():
    """If it names the fleet's vehicles. Any other is asked about."""
    write_orders("Truck,Split", ["t1,yes", "T2,", ",", ",no"])
    orders = read("day.toml").customers
    assert [(c.vehicle, c.split) for c in orders[:3]] == [
        ("T 1", True),
        ("T2", False),
        (None, False),
    ]
    write_orders("Truck", ["t1", "hired", "", ""])
    with pytest.raises(InputError, match="could change the plan"):
        read("day.toml")


def test_a_drivers_name_is_in_every_output_and_is_read_back():
    """As text, though it looks like a formula."""
    assert "Vehicle 2 (T2), =Ben" in morning(
        *(f"p.{x}" for x in ("json", "csv", "xlsx", "html", "zip"))
    )
    assert "=Ben" in Path("p.html").read_text()
    assert "vehicle-2-ben.html" in zipfile.ZipFile("p.zip").namelist()
    for name in "p.json", "p.csv", "p.xlsx":
        assert [each.driver for each in read_plan(name, read("day.toml")).routes] == ["Ana", "=Ben"]


def edited_stops(edit):
    morning("stops.csv")
    with open("stops.csv", encoding="utf-8-sig") as file:
        rows = [{"Locked": ""} | row | edit.get(row["Id"], {}) for row in csv.DictReader(file)]
    with open("stops.csv", "w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


def test_times_and_locks_that_are_typed_into_the_stops_table_count():
    """The next row's time was not changed, and can no longer be true."""
    edited_stops({"e1": {"Start": "08:05", "Leave": "08:20"}, "w2": {"Locked": "yes"}})
    solve("--initial", "stops.csv", "--now", "08:25", "-o", "new.json")
    stops = {stop.id: stop for route in read_plan("new.json").routes for stop in route.stops}
    assert (stops["e1"].departure, stops["e2"].start) == (30_000, 31_800)
    assert stops["w2"].locked


def test_drivers_hear_only_of_their_own_future_and_the_dispatcher_of_the_customers():
    """One van is late and the other breaks down."""
    write_orders("Route,Seq,Driver", ["1,1,Ana", "1,2,Ana", "2,1,=Ben", "2,2,=Ben"])
    morning("plan.json")
    Path("events.csv").write_text(
        "Event,Time,Vehicle,Delay (min)\nDelay,7:35,1,40\nbreakdown,7:45,2"
    )
    flags = ("--initial", "plan.json", "--now", "07:50", "--events", "events.csv", "-o", "new.xlsx")
    printed = solve(*flags, status=3)
    assert "Vehicle 1, Ana: Calls move by up to 40 min. Ends at 10:00, not 09:20." in printed
    assert "Vehicle 2, =Ben: Stops here: it broke down after w1. Drops w2: now unserved." in printed
    late = "vehicle 1 will be there at 08:50, 35 min after its window, since vehicle 1 was held up"
    assert f"Now late: 1 customer e2: {late}" in printed
    assert "Now unserved: 1 customer w2: vehicle 2 broke down at 07:45 with it on board" in printed
    alerts = [row[:2] for row in openpyxl.load_workbook("new.xlsx")["Alerts"].values]
    assert alerts[-2:] == [("w2", "unserved"), ("e2", "late")]


def test_events_are_the_same_from_json_and_from_a_table():
    """With units and clock times as people write them."""
    instance = read("day.toml")
    listed = [
        {"type": "failed", "time": "1:05 PM", "stop": "e1", "retry": True},
        {"type": "fuel", "time": "13:10", "vehicle": 2, "tanks": {"diesel": "2 gal"}},
    ]
    Path("events.json").write_text(json.dumps(listed))
    header = "Type;Time;Order;Retry;Route;Tank diesel (gal);Note"
    Path("events.csv").write_text(f"{header}\nFailed;13:05;e1;yes\nfuel;13:10;;;2;2;low")
    failed, fuel = events = read_events("events.json", instance)
    assert (failed.time, fuel.tanks["diesel"]) == (47_100, pytest.approx(7.570823568))
    assert read_events("events.csv", instance) == events


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("e.csv", "Type,Time,Vehicle,Duration\ndelay,7:10,1,40", "row 2: the duration '40' has no"),
        ("e.csv", "Type,Time,Vehicle\nlunch,7:10,1", "row 2: type must be 'done' or"),
        ("e.csv", "a,b\n1,2", "is not a table of events"),
        ("e.json", '{"type": "done"}', "events must be a list"),
        ("e.json", '[{"type": "done", "time": "7:10"}]', "needs the key 'stop'"),
    ],
)
def test_a_bad_file_of_events_is_refused_with_its_place(name, text, words):
    """And with exit status 2."""
    Path(name).write_text(text)
    assert words in solve("--initial", "orders.csv", "--now", "08:00", "--events", name, status=2)
